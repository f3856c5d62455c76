/** A computation that yields wherever it may be paused, so that its caller can share the thread. */
export type Task<T> = Generator<undefined, T, undefined>;

const SLICE_SIZE = 16_384;

export function runToEnd<T>(task: Task<T>): T {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}

/** Covers 0 to `count` in short ranges. The loop stays in a plain function, which V8 optimises best. */
export function* inSlices(
  count: number,
  work: (from: number, to: number) => void,
  size = SLICE_SIZE,
): Task<void> {
  for (let from = 0; from < count; from += size) {
    if (from > 0) yield;
    work(from, Math.min(from + size, count));
  }
}

/** A result that is computed once, on demand, by whichever tasks are waiting for it. */
export class Shared<T> {
  private step: IteratorResult<undefined, T> | undefined;

  constructor(private readonly task: Task<T>) {}

  *get(): Task<T> {
    while (!this.step?.done) {
      this.step = this.task.next();
      if (!this.step.done) yield;
    }
    return this.step.value;
  }
}

/** For each owner, the latest task that was asked for. Callers that ask for the same share it. */
export class Latest<Owner extends object, Key, T> {
  private readonly known = new WeakMap<Owner, { key: Key; shared: Shared<T> }>();

  constructor(private readonly isSame: (a: Key, b: Key) => boolean = Object.is) {}

  get(owner: Owner, key: Key, start: () => Task<T>): Task<T> {
    const known = this.known.get(owner);
    const shared = known && this.isSame(known.key, key) ? known.shared : new Shared(start());
    this.known.set(owner, { key, shared });
    return shared.get();
  }
}
