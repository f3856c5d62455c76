import type { ZodType } from 'zod';
import { BackendError } from '../backend.error';
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  END,
  JsonCursor,
  malformed,
  OPEN_ARRAY,
  OPEN_OBJECT,
} from './json-cursor';
import type { Names } from './plain-names';

/** Keys from the root down to what is streamed. `*` stands for any key, and below the root, for any index. */
export type Route = readonly string[];

/** In a route: any index of an array. */
export const EACH_ITEM = '[]';

/** A whole value that lies off the route. */
export interface OtherValue {
  path: string[];
  value: unknown;
}

/** Some items of an array at the end of the route, or another value. */
export type JsonEvent = { path: string[]; items: unknown[] } | OtherValue;

/** Reads the value at the end of a route. */
type Arrival<T> = (cursor: JsonCursor, path: string[]) => AsyncGenerator<T>;

export async function* streamItems(cursor: JsonCursor, path: string[]): AsyncGenerator<JsonEvent> {
  if (!(await cursor.accept(OPEN_ARRAY))) {
    yield { path, value: await cursor.value() };
    return;
  }
  if ((await cursor.peek()) === CLOSE_ARRAY) {
    yield { path, items: [] };
  } else {
    do yield { path, items: await cursor.items() };
    while (await cursor.accept(COMMA));
  }
  await cursor.expect(CLOSE_ARRAY);
}

/** The keys or indexes of the object or array that the cursor has entered. The caller reads each one's value. */
export async function* keysOf(cursor: JsonCursor, closer: number): AsyncGenerator<string> {
  if (await cursor.accept(closer)) return;
  let index = 0;
  do {
    const key = closer === CLOSE_ARRAY ? String(index++) : await cursor.value();
    if (typeof key !== 'string') throw malformed();
    if (closer === CLOSE_OBJECT) await cursor.expect(COLON);
    yield key;
  } while (await cursor.accept(COMMA));
  await cursor.expect(closer);
}

/** Enters the next value if the step can lead into it, and gives the byte that will close it. */
async function enter(cursor: JsonCursor, step: string, isRoot: boolean): Promise<number | undefined> {
  if (step !== EACH_ITEM && (await cursor.accept(OPEN_OBJECT))) return CLOSE_OBJECT;
  const takesIndexes = step === EACH_ITEM || (step === '*' && !isRoot);
  return takesIndexes && (await cursor.accept(OPEN_ARRAY)) ? CLOSE_ARRAY : undefined;
}

async function* walk<T>(
  cursor: JsonCursor,
  path: string[],
  route: Route,
  arrive: Arrival<T>,
): AsyncGenerator<T | OtherValue> {
  const step = route[path.length];
  const closer = step === undefined ? undefined : await enter(cursor, step, path.length === 0);
  if (step === undefined) yield* arrive(cursor, path);
  else if (closer === undefined) yield { path, value: await cursor.value() };
  else {
    for await (const key of keysOf(cursor, closer)) {
      if ([key, '*', EACH_ITEM].includes(step)) yield* walk(cursor, [...path, key], route, arrive);
      else yield { path: [...path, key], value: await cursor.value() };
    }
  }
}

async function* eachDocument(
  body: AsyncIterable<Buffer>,
  many: boolean,
  mayBeEmpty = false,
): AsyncGenerator<JsonCursor> {
  const cursor = new JsonCursor(body);
  await cursor.skipByteOrderMark();
  if ((await cursor.peek()) === END) {
    if (mayBeEmpty) return;
    throw new BackendError('the reply is empty');
  }
  do yield cursor;
  while (many && (await cursor.peek()) !== END);
  if ((await cursor.peek()) !== END) throw malformed();
}

/** Streams a reply of any size. With `many`, it may be several documents, one after another. */
export async function* walkTo<T>(
  body: AsyncIterable<Buffer>,
  route: Route,
  { many = false, mayBeEmpty = false },
  arrive: Arrival<T>,
): AsyncGenerator<T | OtherValue> {
  for await (const cursor of eachDocument(body, many, mayBeEmpty)) yield* walk(cursor, [], route, arrive);
}

/** Streams the items of the arrays at `route`. */
export const readEvents = (
  body: AsyncIterable<Buffer>,
  route: Route,
  options: { many?: boolean } = {},
): AsyncGenerator<JsonEvent> => walkTo(body, route, options, streamItems);

export const unexpected = (detail: string) =>
  new BackendError(`the reply is not what this connector expects: ${detail}`);

/** Streams the array at `route`, which must be there. */
export async function* readItems(body: AsyncIterable<Buffer>, route: Route): AsyncGenerator<unknown[]> {
  let found = false;
  for await (const event of readEvents(body, route)) {
    if (!('items' in event)) continue;
    found = true;
    yield event.items;
  }
  if (!found) throw unexpected(route.length > 0 ? `it has no list "${route.join('.')}"` : 'it is not a list');
}

export function asStrings(items: unknown[]): string[] {
  if (items.every((item) => typeof item === 'string')) return items;
  throw unexpected('a name is not a string');
}

export async function* readStrings(body: AsyncIterable<Buffer>, route: Route = []): AsyncGenerator<string[]> {
  for await (const items of readItems(body, route)) yield asStrings(items);
}

/** Like `readStrings` for a reply that is one list, but leaves in place the names that can be. */
export async function* readNameList(body: AsyncIterable<Buffer>): AsyncGenerator<Names> {
  for await (const cursor of eachDocument(body, false)) {
    if (!(await cursor.accept(OPEN_ARRAY))) {
      await cursor.value();
      throw unexpected('it is not a list');
    }
    if ((await cursor.peek()) === CLOSE_ARRAY) yield [];
    else {
      do yield (await cursor.plainNames()) ?? asStrings(await cursor.items());
      while (await cursor.accept(COMMA));
    }
    await cursor.expect(CLOSE_ARRAY);
  }
}

export function conform<T>(value: unknown, schema: ZodType<T>): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw unexpected([issue?.path.join('.'), issue?.message].filter(Boolean).join(': '));
}

export async function* readDocuments(body: AsyncIterable<Buffer>): AsyncGenerator {
  for await (const cursor of eachDocument(body, true)) yield await cursor.value();
}

export async function readDocument<T>(body: AsyncIterable<Buffer>, schema: ZodType<T>): Promise<T> {
  let value: unknown;
  for await (const cursor of eachDocument(body, false)) value = await cursor.value();
  return conform(value, schema);
}

/** Gathers batches into one list. */
export async function collect<T>(batches: AsyncIterable<T[]>): Promise<T[]> {
  const all: T[][] = [];
  for await (const batch of batches) all.push(batch);
  return all.flat();
}
