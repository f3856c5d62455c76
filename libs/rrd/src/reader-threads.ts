import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Semaphore } from 'async-mutex';
import type { Admission, Rows } from './rows';
import type { Delivery, FileRequest, Order } from './rows.worker';
import { RrdFormatError } from './rrd.error';

const THREADS = 2;
const IDLE_MS = 60_000;
/** A thread may read this many before anyone has made room for them. */
const ROWS_ON_CREDIT = 100_000;

const turns = new Semaphore(THREADS);
const idle = new Map<Worker, NodeJS.Timeout>();

function takeThread(): Worker {
  const [worker = new Worker(join(__dirname, 'rows.worker.js'))] = idle.keys();
  clearTimeout(idle.get(worker));
  idle.delete(worker);
  worker.unref();
  return worker;
}

function putBack(worker: Worker): void {
  const retire = () => (idle.delete(worker), void worker.terminate());
  idle.set(worker, setTimeout(retire, IDLE_MS).unref());
}

function send(order: Order): Promise<Delivery> {
  const worker = takeThread();
  return new Promise((resolve, reject) => {
    worker.once('error', reject).once('message', (delivery: Delivery) => {
      putBack(worker.off('error', reject));
      resolve(delivery);
    });
    worker.postMessage(order);
  });
}

function revive(answer: Delivery['answers'][number]): Rows | Error {
  if ('values' in answer) return answer;
  return answer.isFormat
    ? new RrdFormatError(answer.message)
    : Object.assign(new Error(answer.message), { code: answer.code });
}

/** `readRows` for each request in order, off this thread. A request that fails gives its error. */
export async function* readRowsAside(
  requests: FileRequest[],
  admit: Admission,
  signal: AbortSignal,
): AsyncGenerator<Rows | Error, undefined> {
  for (let done = 0, admitted = 0; done < requests.length;) {
    const order = { requests: requests.slice(done), mostRows: admitted || ROWS_ON_CREDIT };
    const { answers, nextRows } = await turns.runExclusive(() => (signal.throwIfAborted(), send(order)));
    for (const answer of answers) {
      if (admitted === 0 && 'values' in answer) admit(answer.values.length);
      yield revive(answer);
    }
    done += answers.length;
    admitted = answers.length === 0 ? nextRows : 0;
    admit(admitted);
  }
}
