import { setTimeout as delay } from 'node:timers/promises';
import { Semaphore } from 'async-mutex';
import { type OnProgress, PooledWorker, type Wording, WorkerLostError } from './pooled-worker';

/** A batch's garbage fits in this. With more, the chunks of a reply pile up between collections, each in fresh pages. */
const YOUNG_HEAP_MB = 6;
const TRIM_MS = 10_000;
/** The last idle thread stays this long, for the next preview of someone who is editing, or the next of frequent refreshes. */
const LINGER_MS = 60_000;
const PROBE_MS = 20;
/** After this, a job that has a thread to itself no longer keeps others of its kind waiting. */
const TURN_MS = 2000;

export interface PoolOptions<Job, Reply> {
  script: string;
  size: number;
  heapMb: number;
  wording: Wording;
  /** After a large job, ending the thread is the quickest way to give its memory back. */
  isLarge: (reply: Reply) => boolean;
  /** It waits for a disk without letting go of its thread, so it shares that with no other job. */
  blocks?: (job: Job) => boolean;
}

/**
 * A bounded set of threads. When all have a job they are shared, so that slow back ends
 * hold up no other. If a shared thread dies, each of its jobs runs again on a spare thread of its own,
 * so that only the job at fault fails.
 */
export class WorkerPool<Job, Reply extends object> {
  private workers: PooledWorker<Job, Reply>[] = [];
  private readonly spent = new WeakSet<PooledWorker<Job, Reply>>();
  private readonly isolation: Semaphore;
  private readonly blockingTurns: Semaphore;
  private readonly trimming = setInterval(() => this.trim(), TRIM_MS).unref();
  private isClosed = false;

  constructor(private readonly options: PoolOptions<Job, Reply>) {
    this.isolation = new Semaphore(2 * options.size);
    this.blockingTurns = new Semaphore(options.size);
  }

  /** Starts a thread for a job that is expected soon. */
  warmUp(): void {
    if (!this.isClosed && this.living().length === 0) this.workers.push(this.spawn());
  }

  async run(job: Job, signal: AbortSignal, onProgress?: OnProgress): Promise<Reply> {
    if (this.options.blocks?.(job)) return this.runBlocking(job, signal, onProgress);
    let worker = this.unshared();
    while (!worker?.isAlive) worker = (await this.leastBusy(signal)) ?? this.unshared();
    try {
      const reply = await worker.run(job, signal, onProgress);
      if (this.options.isLarge(reply)) this.spent.add(worker);
      return reply;
    } catch (error) {
      if (!(error instanceof WorkerLostError && error.wasShared) || signal.aborted) throw error;
      return await this.isolation.runExclusive(() => this.runAlone(job, signal, onProgress));
    } finally {
      if (worker.jobCount === 0 && this.spent.has(worker)) worker.stop();
    }
  }

  close(): void {
    this.isClosed = true;
    clearInterval(this.trimming);
    for (const worker of this.workers) worker.stop();
  }

  private living(): PooledWorker<Job, Reply>[] {
    return (this.workers = this.workers.filter((worker) => worker.isAlive));
  }

  private idle(): PooledWorker<Job, Reply> | undefined {
    return this.living().find((worker) => worker.jobCount === 0);
  }

  private unshared(): PooledWorker<Job, Reply> | undefined {
    const idle = this.idle();
    if (idle || this.workers.length >= this.options.size) return idle;
    this.workers.push(this.spawn());
    return this.workers.at(-1);
  }

  /** Watches the threads for a moment, to keep the job off one that is computing or hung. */
  private async leastBusy(signal: AbortSignal): Promise<PooledWorker<Job, Reply> | undefined> {
    const before = this.living().map((worker) => ({ worker, idleTime: worker.idleTime }));
    await delay(PROBE_MS, undefined, { signal });
    const responsive = before.filter(
      ({ worker, idleTime }) => worker.isAlive && (worker.isStreaming || worker.idleTime > idleTime),
    );
    return responsive.map(({ worker }) => worker).sort((a, b) => a.jobCount - b.jobCount)[0];
  }

  /** Borrows a thread. While it is away, the pool may start another in its place. */
  private async runBlocking(job: Job, signal: AbortSignal, onProgress?: OnProgress): Promise<Reply> {
    const [, endTurn] = await this.blockingTurns.acquire();
    const turn = setTimeout(endTurn, TURN_MS);
    const worker = this.idle() ?? this.spawn();
    this.workers = this.workers.filter((other) => other !== worker);
    try {
      const reply = await worker.run(job, signal, onProgress);
      if (this.options.isLarge(reply)) worker.stop();
      return reply;
    } finally {
      if (this.isClosed) worker.stop();
      this.workers.push(worker);
      clearTimeout(turn);
      endTurn();
    }
  }

  private async runAlone(job: Job, signal: AbortSignal, onProgress?: OnProgress): Promise<Reply> {
    signal.throwIfAborted();
    const worker = this.spawn();
    try {
      return await worker.run(job, signal, onProgress);
    } finally {
      worker.stop();
    }
  }

  private spawn(): PooledWorker<Job, Reply> {
    return new PooledWorker(
      this.options.script,
      {
        resourceLimits: {
          maxOldGenerationSizeMb: this.options.heapMb,
          maxYoungGenerationSizeMb: YOUNG_HEAP_MB,
        },
      },
      this.options.wording,
    );
  }

  private trim(): void {
    const [kept, ...others] = this.living().filter(({ jobCount }) => jobCount === 0);
    for (const worker of others) worker.stop();
    if (kept && Date.now() - kept.lastUsed >= LINGER_MS) kept.stop();
  }
}
