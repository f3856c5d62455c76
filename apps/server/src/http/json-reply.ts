import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';

/** From this length on, a reply is streamed and compressed. Below it, neither would save time. */
export const LARGE_REPLY_LENGTH = 128 * 1024;

export const TOTAL_RECORDS = 'X-Total-Records';

function nextChunk(pieces: Iterator<string>): string {
  let chunk = '';
  while (chunk.length < LARGE_REPLY_LENGTH) {
    const piece = pieces.next();
    if (piece.done) break;
    chunk += piece.value;
  }
  return chunk;
}

async function* chunksFrom(first: string, pieces: Iterator<string>): AsyncGenerator<string> {
  for (let chunk = first; chunk !== ''; chunk = nextChunk(pieces)) {
    yield chunk;
    // A fast reader never makes the stream wait, and other requests need their turn.
    await setImmediate();
  }
}

/** A body made of pieces that are produced only as the client takes them. */
export function bodyOf(content: Iterable<string>): string | Readable {
  const pieces = content[Symbol.iterator]();
  const first = nextChunk(pieces);
  return first.length < LARGE_REPLY_LENGTH
    ? first
    : Readable.from(chunksFrom(first, pieces), { objectMode: false });
}

export function* jsonArray(items: Iterable<unknown>): Generator<string> {
  let separator = '[';
  for (const item of items) {
    yield separator + JSON.stringify(item);
    separator = ',';
  }
  yield separator === '[' ? '[]' : ']';
}
