import { BackendError } from '../backend.error';
import { isSpace, PlainNames } from './plain-names';

/** The most that is ever held at once: one value that is not on the way to a streamed array. */
export const MAX_VALUE_BYTES = 64 * 1024 * 1024;

export const END = -1;
export const [QUOTE, COMMA, COLON, BACKSLASH] = [0x22, 0x2c, 0x3a, 0x5c];
export const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

const BYTE_ORDER_MARK = Buffer.from('\ufeff');
const VALUE_START = /["[{\dtfn-]/;
/** What an array item that starts with the key ends with, and the comma after it. */
const ITEM_ENDINGS: Record<number, string> = { [QUOTE]: '",', [OPEN_ARRAY]: '],', [OPEN_OBJECT]: '},' };

const isList = (value: unknown): value is unknown[] => Array.isArray(value);

export const malformed = () => new BackendError('the reply is not valid JSON');
export const cutShort = () => new BackendError('the reply ends in the middle of its JSON');

export function tryParse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Where the value at `start` ends, or END if the buffer ends first. It does not judge what is between. */
export function endOfValue(buffer: Buffer, start: number): number {
  let depth = 0;
  for (let i = start; i < buffer.length; i++) {
    const byte = buffer[i];
    if (byte === QUOTE) {
      for (i++; i < buffer.length && buffer[i] !== QUOTE; i++) if (buffer[i] === BACKSLASH) i++;
      if (depth === 0) return i < buffer.length ? i + 1 : END;
    } else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) {
      if (depth <= 1) return i + depth;
      depth--;
    } else if (depth === 0 && (byte === COMMA || isSpace(byte))) return i;
  }
  return END;
}

/** A position in a stream of JSON. It only finds boundaries; `JSON.parse` reads all that is between. */
export class JsonCursor {
  private readonly chunks: AsyncIterator<Buffer>;
  private buffer: Buffer = Buffer.alloc(0);
  private position = 0;
  /** Guessing where items end is tried once for each buffer. */
  private mayGuess = false;

  constructor(body: AsyncIterable<Buffer>) {
    this.chunks = body[Symbol.asyncIterator]();
  }

  async skipByteOrderMark(): Promise<void> {
    while (this.buffer.length < BYTE_ORDER_MARK.length && (await this.fill()));
    if (this.buffer.subarray(0, BYTE_ORDER_MARK.length).equals(BYTE_ORDER_MARK))
      this.position = BYTE_ORDER_MARK.length;
  }

  /** The next byte that is not white space, or END. */
  async peek(): Promise<number> {
    do this.position = this.afterSpace(this.position);
    while (this.position === this.buffer.length && (await this.fill()));
    return this.buffer[this.position] ?? END;
  }

  /** Consumes the next byte if it is this one. */
  async accept(byte: number): Promise<boolean> {
    const isNext = (await this.peek()) === byte;
    if (isNext) this.position++;
    return isNext;
  }

  async expect(byte: number): Promise<void> {
    if (!(await this.accept(byte))) throw (await this.peek()) === END ? cutShort() : malformed();
  }

  async value(): Promise<unknown> {
    const first = await this.peek();
    if (first === END) throw cutShort();
    if (!VALUE_START.test(String.fromCharCode(first))) throw malformed();

    let end = endOfValue(this.buffer, this.position);
    while (end === END && (await this.fill())) end = endOfValue(this.buffer, this.position);
    const value = tryParse(this.buffer.toString('utf8', this.position, end === END ? undefined : end));
    if (value === undefined) throw end === END ? cutShort() : malformed();
    this.position = end === END ? this.buffer.length : end;
    return value;
  }

  /** One or more items of the array that the cursor is in. It stops before a comma or the bracket. */
  async items(): Promise<unknown[]> {
    const ending = ITEM_ENDINGS[await this.peek()];
    if (ending && this.mayGuess) {
      // A wrong guess, inside a string or past the array, cannot parse. So a guess that parses is right.
      this.mayGuess = false;
      const guessed = this.itemsUpTo(this.buffer.lastIndexOf(ending) + 1);
      if (guessed) return guessed;
    }
    const end = this.endOfWholeItems();
    if (end === END) return [await this.value()];
    const items = this.itemsUpTo(end);
    if (!items) throw malformed();
    return items;
  }

  /** Like `items`, if the next ones are plain names. */
  async plainNames(): Promise<PlainNames | undefined> {
    await this.peek();
    if (endOfValue(this.buffer, this.position) === END) await this.fill();
    const names = PlainNames.scan(this.buffer, this.position);
    if (names) this.position = names.end;
    return names;
  }

  /** Lets the scanner take what it can of the bytes at hand, and unless it is done, fetches more. */
  async scan(scanner: { scan(buffer: Buffer, from: number): number; isDone: boolean }): Promise<void> {
    this.position = scanner.scan(this.buffer, this.position);
    if (!scanner.isDone && !(await this.fill())) throw cutShort();
  }

  private itemsUpTo(end: number): unknown[] | undefined {
    if (end <= this.position) return undefined;
    const items = tryParse(`[${this.buffer.toString('utf8', this.position, end)}]`);
    if (!isList(items)) return undefined;
    this.position = end;
    return items;
  }

  private endOfWholeItems(): number {
    let lastEnd = END;
    for (let start = this.position; ;) {
      const end = endOfValue(this.buffer, start);
      if (end === END) return lastEnd;
      const next = this.afterSpace(end);
      if (this.buffer[next] !== COMMA) return end;
      lastEnd = end;
      start = this.afterSpace(next + 1);
    }
  }

  private afterSpace(from: number): number {
    let position = from;
    while (isSpace(this.buffer[position])) position++;
    return position;
  }

  /** At least doubles what is pending, so that a long value is scanned a few times only. */
  private async fill(): Promise<boolean> {
    const pending = this.buffer.subarray(this.position);
    if (pending.length >= MAX_VALUE_BYTES)
      throw new BackendError(`the reply has a value of more than ${MAX_VALUE_BYTES} bytes`);
    const pieces = [pending];
    for (let added = 0; added === 0 || added < Math.min(pending.length, MAX_VALUE_BYTES - pending.length);) {
      const next = await this.chunks.next();
      if (next.done) break;
      pieces.push(next.value);
      added += next.value.length;
    }
    if (pieces.length === 1) return false;
    this.buffer = Buffer.concat(pieces);
    this.position = 0;
    this.mayGuess = true;
    return this.buffer.length > pending.length;
  }
}
