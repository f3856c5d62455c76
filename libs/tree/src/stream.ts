import { compareCodePoints, type Task } from '@metricat/base';

/** Items that are made as they are taken. Between them it yields undefined, wherever it may be paused. */
export type Stream<T> = Generator<T | undefined, void, undefined>;

export function* mapped<T, U>(items: Iterable<T | undefined>, change: (item: T) => U | undefined): Stream<U> {
  for (const item of items) yield item === undefined ? undefined : change(item);
}

export const filtered = <T>(items: Iterable<T | undefined>, isWanted: (item: T) => boolean): Stream<T> =>
  mapped(items, (item) => (isWanted(item) ? item : undefined));

export function* firstOf<T>(items: Iterable<T | undefined>, limit: number): Stream<T> {
  let count = 0;
  for (const item of items) {
    yield item;
    if (item !== undefined && ++count >= limit) return;
  }
}

export function* collect<T>(items: Iterable<T | undefined>): Task<T[]> {
  const all: T[] = [];
  for (const item of items) if (item === undefined || all.push(item) % 256 === 0) yield;
  return all;
}

function* nextOf<T>(items: Stream<T>): Task<T | undefined> {
  for (let step = items.next(); !step.done; step = items.next()) {
    if (step.value !== undefined) return step.value;
    yield;
  }
  return undefined;
}

export function* hasAny<T>(items: Stream<T>): Task<boolean> {
  return (yield* nextOf(items)) !== undefined;
}

/** Two streams that are in the order of their keys, as one. */
export function* merged<T>(left: Stream<T>, right: Stream<T>, keyOf: (item: T) => string): Stream<T> {
  let waiting = yield* nextOf(right);
  for (const item of left) {
    while (
      item !== undefined &&
      waiting !== undefined &&
      compareCodePoints(keyOf(waiting), keyOf(item)) < 0
    ) {
      yield waiting;
      waiting = yield* nextOf(right);
    }
    yield item;
  }
  yield waiting;
  yield* right;
}
