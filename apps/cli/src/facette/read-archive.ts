import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { isRecord } from '@metricat/base';
import { type Library, OTHER_KINDS } from './library';

const MAX_UNPACKED_BYTES = 1024 ** 3;

export const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

function parseProvider(path: string, content: string): Record<string, unknown> {
  try {
    const provider: unknown = JSON.parse(content);
    if (isRecord(provider)) return provider;
  } catch {
    // The parser's message would quote the text, which may hold a password.
  }
  return { name: path, settings: 'not JSON' };
}

/** A `facettectl library dump`: a tar archive with one JSON file for each item, in a folder for its kind. */
export async function readArchive(bytes: Buffer): Promise<Library> {
  const entries = (await import('tar-stream')).default.extract();
  Readable.from([isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES }) : bytes]).pipe(
    entries,
  );

  const library: Library = { providers: [], others: {} };
  let hasFiles = false;
  for await (const entry of entries) {
    const { name, type } = entry.header;
    const content = await text(entry);
    if (type !== 'file') continue;
    const kind = name.split('/').at(-2) ?? '';
    hasFiles = true;
    if (kind === 'providers') library.providers.push(parseProvider(name, content));
    else if (OTHER_KINDS.includes(kind)) library.others[kind] = (library.others[kind] ?? 0) + 1;
  }
  if (hasFiles && library.providers.length + Object.keys(library.others).length === 0)
    throw new Error("it is an archive, but not of Facette's library");
  return library;
}
