/** Bytes that are not text in an encoding which they mark, nor in UTF-8. */
export class EncodingError extends Error {
  override readonly name = 'EncodingError';
}

/** By the byte-order mark, or by the zero half of a first character from ASCII. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? 'utf-16be' : 'utf-8';
}

/** Reads what a person saved, in UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const lossy = new TextDecoder(encoding).decode(bytes);
  if (lossy.includes('\0')) throw new EncodingError('it has zero bytes (is it UTF-32?): save it as UTF-8');
  try {
    return lossy.includes('\ufffd') ? new TextDecoder(encoding, { fatal: true }).decode(bytes) : lossy;
  } catch {
    const line = lossy.slice(0, lossy.indexOf('\ufffd')).split('\n').length;
    throw new EncodingError(`line ${line} is not valid ${encoding.toUpperCase()}: save it as UTF-8`);
  }
}
