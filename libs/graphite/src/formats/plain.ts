/** What the binary formats can hold. A column is a list of floats, with nil for NaN; a whole number is an integer. */
export type Plain = null | boolean | number | string | Float64Array | Plain[] | { [key: string]: Plain };

const VALUES_PER_PIECE = 8192;

/** Both formats write a float as a marker and eight big-endian bytes, and nil as one byte. */
export function* floatsOf(values: Float64Array, markers: { float: number; nil: number }): Generator<Buffer> {
  for (let from = 0; from < values.length; from += VALUES_PER_PIECE) {
    const piece = values.subarray(from, from + VALUES_PER_PIECE);
    const bytes = Buffer.allocUnsafe(9 * piece.length);
    let length = 0;
    for (const value of piece) {
      bytes[length++] = Number.isNaN(value) ? markers.nil : markers.float;
      if (!Number.isNaN(value)) length = bytes.writeDoubleBE(value, length);
    }
    yield bytes.subarray(0, length);
  }
}

/** A marker, and a number in the bytes after it. */
export function marked(marker: number, size: number, write: (bytes: Buffer) => void): Buffer {
  const bytes = Buffer.alloc(1 + size, marker);
  write(bytes.subarray(1));
  return bytes;
}
