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

/** Keys from the root down to the arrays that are streamed. `*` stands for any key or index. */
export type Route = readonly string[];

/** Some items of an array at the end of the route, or a whole value that lies off it. */
export type JsonEvent = { path: string[]; items: unknown[] } | { path: string[]; value: unknown };

async function* walkItems(cursor: JsonCursor, path: string[]): AsyncGenerator<JsonEvent> {
  if ((await cursor.peek()) === CLOSE_ARRAY) {
    yield { path, items: [] };
  } else {
    do yield { path, items: await cursor.items() };
    while (await cursor.accept(COMMA));
  }
  await cursor.expect(CLOSE_ARRAY);
}

async function* walkMembers(
  cursor: JsonCursor,
  path: string[],
  route: Route,
  closer: number,
): AsyncGenerator<JsonEvent> {
  if (await cursor.accept(closer)) return;
  const step = route[path.length];
  let index = 0;
  do {
    const key = closer === CLOSE_ARRAY ? String(index++) : await cursor.value();
    if (typeof key !== 'string') throw malformed();
    if (closer === CLOSE_OBJECT) await cursor.expect(COLON);
    if (step === '*' || step === key) yield* walk(cursor, [...path, key], route);
    else yield { path: [...path, key], value: await cursor.value() };
  } while (await cursor.accept(COMMA));
  await cursor.expect(closer);
}

async function* walk(cursor: JsonCursor, path: string[], route: Route): AsyncGenerator<JsonEvent> {
  const step = route[path.length];
  if (step === undefined && (await cursor.accept(OPEN_ARRAY))) yield* walkItems(cursor, path);
  else if (step !== undefined && (await cursor.accept(OPEN_OBJECT)))
    yield* walkMembers(cursor, path, route, CLOSE_OBJECT);
  else if (step === '*' && path.length > 0 && (await cursor.accept(OPEN_ARRAY)))
    yield* walkMembers(cursor, path, route, CLOSE_ARRAY);
  else yield { path, value: await cursor.value() };
}

async function* eachDocument(body: AsyncIterable<Buffer>, many: boolean): AsyncGenerator<JsonCursor> {
  const cursor = new JsonCursor(body);
  await cursor.skipByteOrderMark();
  if ((await cursor.peek()) === END) throw new BackendError('the reply is empty');
  do yield cursor;
  while (many && (await cursor.peek()) !== END);
  if ((await cursor.peek()) !== END) throw malformed();
}

/** Streams a reply of any size. With `many`, it may be several documents, one after another. */
export async function* readEvents(
  body: AsyncIterable<Buffer>,
  route: Route,
  { many = false } = {},
): AsyncGenerator<JsonEvent> {
  for await (const cursor of eachDocument(body, many)) yield* walk(cursor, [], route);
}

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
