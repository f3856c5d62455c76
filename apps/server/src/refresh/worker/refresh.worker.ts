import { type MessagePort, parentPort } from 'node:worker_threads';
import { messageOf } from '@metricat/base';
import { BackendError } from '@metricat/connectors';
import { RewriteGrowthError } from '@metricat/filters';
import { InvalidInputError } from '@metricat/validation';
import { stackOf } from '../../logging/log';
import type { JobMessage } from '../../workers/pooled-worker';
import type { Blame, Job, JobReply } from './messages';
import { runPreview } from './run-preview';
import { runRefresh } from './run-refresh';

const PROGRESS_MS = 100;

function blameFor(error: unknown, signal: AbortSignal): Blame {
  if (error instanceof InvalidInputError || error instanceof RewriteGrowthError) return 'provider';
  return error instanceof BackendError || signal.aborted ? 'backend' : 'metricat';
}

function progressTo(port: MessagePort): (listed: number) => void {
  let quietUntil = 0;
  return (listed) => {
    if (performance.now() < quietUntil) return;
    quietUntil = performance.now() + PROGRESS_MS;
    port.postMessage(listed);
  };
}

async function handle({ job, port }: JobMessage<Job>): Promise<void> {
  const controller = new AbortController();
  const { signal } = controller;
  port.once('message', () => controller.abort());
  try {
    const result = await (job.preview ? runPreview(job, signal) : runRefresh(job, signal, progressTo(port)));
    port.postMessage({ result } satisfies JobReply, result.bytes ? [result.bytes.buffer] : []);
  } catch (error) {
    const blame = blameFor(error, signal);
    port.postMessage({
      error: messageOf(error),
      blame,
      stack: blame === 'metricat' ? stackOf(error) : undefined,
    } satisfies JobReply);
  } finally {
    controller.abort();
    port.close();
  }
}

parentPort?.on('message', (message: JobMessage<Job>) => void handle(message));
