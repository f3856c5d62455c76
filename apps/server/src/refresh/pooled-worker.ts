import { MessageChannel, Worker, type WorkerOptions } from 'node:worker_threads';
import { errorCode, messageOf } from '@metricat/base';
import type { Job, JobMessage, JobReply } from './worker/messages';

/** How long an aborted job gets to stop by itself. */
const ABORT_GRACE_MS = 2000;

export type OnProgress = (listed: number) => void;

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
export class PooledWorker {
  isAlive = true;
  private readonly worker: Worker;
  /** For each job, the way to fail it. */
  private readonly jobs = new Set<(error: Error) => void>();

  constructor(script: string, options: WorkerOptions) {
    this.worker = new Worker(script, options);
    this.worker.on('error', (error) => {
      const isMemory = errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY';
      this.lose(
        isMemory
          ? 'the refresh ran out of memory (refresh.worker_memory_mb)'
          : `the refresh crashed: ${messageOf(error)}`,
      );
    });
    this.worker.on('exit', (code) => this.lose(`the refresh crashed: its thread ended with code ${code}`));
    this.worker.unref();
  }

  get jobCount(): number {
    return this.jobs.size;
  }

  /** Milliseconds that the thread has spent waiting. It stands still while the thread is busy or hung. */
  get idleTime(): number {
    return this.worker.performance.eventLoopUtilization().idle;
  }

  /** Settles only once the job has really stopped, even when it is aborted. */
  async run(job: Job, signal: AbortSignal, onProgress?: OnProgress): Promise<JobReply> {
    signal.throwIfAborted();
    const { port1: channel, port2: port } = new MessageChannel();
    let grace: NodeJS.Timeout | undefined;
    const abort = () => {
      channel.postMessage('abort');
      grace = setTimeout(() => this.stop(), ABORT_GRACE_MS);
    };
    let fail: (error: Error) => void = () => undefined;
    try {
      return await new Promise<JobReply>((resolve, reject) => {
        this.jobs.add((fail = reject));
        channel.on('message', (message: JobReply | number) =>
          typeof message === 'number' ? onProgress?.(message) : resolve(message),
        );
        signal.addEventListener('abort', abort);
        this.worker.postMessage({ job, port } satisfies JobMessage, [port]);
      });
    } finally {
      this.jobs.delete(fail);
      signal.removeEventListener('abort', abort);
      clearTimeout(grace);
      channel.close();
    }
  }

  stop(): void {
    this.lose('the refresh was stopped');
    void this.worker.terminate();
  }

  private lose(reason: string): void {
    if (!this.isAlive) return;
    this.isAlive = false;
    for (const fail of this.jobs) fail(new WorkerLostError(reason, this.jobs.size > 1));
  }
}
