import { parentPort } from 'node:worker_threads';
import { BackendError, messageOf } from '@metricat/connectors';
import { RewriteGrowthError } from '@metricat/filters';
import { InvalidInputError } from '@metricat/validation';
import type { JobMessage, JobReply } from './messages';
import { runRefresh } from './run-refresh';

const EXPECTED = [BackendError, InvalidInputError, RewriteGrowthError];

async function handle({ job, port }: JobMessage): Promise<void> {
  const controller = new AbortController();
  port.once('message', () => controller.abort());
  try {
    const result = await runRefresh(job, controller.signal);
    port.postMessage({ result } satisfies JobReply, result.bytes ? [result.bytes.buffer] : []);
  } catch (error) {
    const isOurs =
      error instanceof Error && !EXPECTED.some((type) => error instanceof type) && !controller.signal.aborted;
    port.postMessage({ error: messageOf(error), stack: isOurs ? error.stack : undefined } satisfies JobReply);
  } finally {
    controller.abort();
    port.close();
  }
}

parentPort?.on('message', (message: JobMessage) => void handle(message));
