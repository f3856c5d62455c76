import type { MessagePort } from 'node:worker_threads';
import type { RefreshJob, RefreshResult } from './run-refresh';

/** Each job has a channel of its own. Any message to the worker on it aborts the job. */
export interface JobMessage {
  job: RefreshJob;
  port: MessagePort;
}

export type JobReply =
  { result: RefreshResult } | { error: string; /** Only for a fault of ours. */ stack?: string };
