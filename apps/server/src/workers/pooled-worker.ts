import { MessageChannel, type MessagePort, Worker, type WorkerOptions } from 'node:worker_threads';
import { errorCode, messageOf } from '@metricat/base';
import { superviseProgramsOf } from '@metricat/connectors';

/** How long an aborted job gets to stop by itself. */
const ABORT_GRACE_MS = 2000;
const STREAMING_MS = 250;
const UNHURRIED_GRACE_MS = 60_000;

/** The reason to abort a job with, if stopping it soon is not worth the work of others on its thread. */
export class UnhurriedAbort extends Error {}

export type OnProgress = (count: number) => void;

/** Each job has a channel of its own. Any message to the worker on it aborts the job, and a number from it is progress. */
export interface JobMessage<Job> {
  job: Job;
  port: MessagePort;
}

/** What messages call a job, and the setting that sizes its heap. */
export interface Wording {
  job: string;
  heapSetting: string;
}

export class WorkerLostError extends Error {
  constructor(
    message: string,
    /** Other jobs were running too, so this one may not be to blame. */
    readonly wasShared: boolean,
  ) {
    super(message);
  }
}

/** One thread, which can run several jobs at once: they mostly wait for their back ends. */
export class PooledWorker<Job, Reply extends object> {
  isAlive = true;
  lastUsed = Date.now();
  private lastProgress = -Infinity;
  private readonly worker: Worker;
  /** For each job, the way to fail it. */
  private readonly jobs = new Set<(error: Error) => void>();

  constructor(
    script: string,
    options: WorkerOptions,
    private readonly wording: Wording,
  ) {
    this.worker = new Worker(script, options);
    this.worker.on('error', (error) => {
      const isMemory = errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY';
      this.lose(isMemory ? `ran out of memory (${wording.heapSetting})` : `crashed: ${messageOf(error)}`);
    });
    this.worker.on('exit', (code) => this.lose(`crashed: its thread ended with code ${code}`));
    superviseProgramsOf(this.worker);
    this.worker.unref();
  }

  get jobCount(): number {
    return this.jobs.size;
  }

  /** Milliseconds that the thread has spent waiting. It stands still while the thread is busy or hung. */
  get idleTime(): number {
    return this.worker.performance.eventLoopUtilization().idle;
  }

  /** It is never idle while a listing streams in, but takes turns between its jobs all the same. */
  get isStreaming(): boolean {
    return performance.now() - this.lastProgress < STREAMING_MS;
  }

  /** Settles only once the job has really stopped, even when it is aborted. */
  async run(job: Job, signal: AbortSignal, onProgress?: OnProgress): Promise<Reply> {
    signal.throwIfAborted();
    const { port1: channel, port2: port } = new MessageChannel();
    let grace: NodeJS.Timeout | undefined;
    const abort = () => {
      channel.postMessage('abort');
      const graceMs =
        signal.reason instanceof UnhurriedAbort && this.jobs.size > 1 ? UNHURRIED_GRACE_MS : ABORT_GRACE_MS;
      grace = setTimeout(() => this.stop(), graceMs);
    };
    let fail: (error: Error) => void = () => undefined;
    try {
      return await new Promise<Reply>((resolve, reject) => {
        this.jobs.add((fail = reject));
        channel.on('message', (message: Reply | number) => {
          if (typeof message !== 'number') return resolve(message);
          this.lastProgress = performance.now();
          onProgress?.(message);
        });
        signal.addEventListener('abort', abort);
        this.worker.postMessage({ job, port } satisfies JobMessage<Job>, [port]);
      });
    } finally {
      this.jobs.delete(fail);
      this.lastUsed = Date.now();
      signal.removeEventListener('abort', abort);
      clearTimeout(grace);
      channel.close();
    }
  }

  stop(): void {
    this.lose('was stopped');
    void this.worker.terminate();
  }

  private lose(reason: string): void {
    if (!this.isAlive) return;
    this.isAlive = false;
    for (const fail of this.jobs)
      fail(new WorkerLostError(`${this.wording.job} ${reason}`, this.jobs.size > 1));
  }
}
