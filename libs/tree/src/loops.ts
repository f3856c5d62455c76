import { inSlices, Shared, type Task } from '@metricat/base';

/** Few enough for work that makes strings. */
const VISITS_PER_SLICE = 128;

export const eachUpTo = (count: number, visit: (position: number) => void): Task<void> =>
  inSlices(
    count,
    (from, to) => {
      for (let position = from; position < to; position++) visit(position);
    },
    VISITS_PER_SLICE,
  );

/** Computed when it is first needed, and then kept for as long as its key. */
export function lazily<K extends object, T>(build: (key: K) => Task<T>): (key: K) => Task<T> {
  const built = new WeakMap<K, Shared<T>>();
  return (key) => {
    const shared = built.get(key) ?? new Shared(build(key));
    built.set(key, shared);
    return shared.get();
  };
}
