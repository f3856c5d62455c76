// Speaks the refresh worker's protocol, and does to its thread what the job's name says.
import process from 'node:process';
import { setImmediate } from 'node:timers';
import { parentPort, threadId } from 'node:worker_threads';

const hoard = [];

parentPort.on('message', ({ job, port }) => {
  const finish = () =>
    port.postMessage({ result: { threadId, report: { counts: { listed: job.listed ?? 0 } } } });
  if (job.gate) {
    Atomics.add(job.gate, 1, 1);
    // Like a listing that streams in: never idle, but it takes turns.
    const stream = () =>
      Atomics.load(job.gate, 0) ||
      (Atomics.wait(job.gate, 0, 0, 5), port.postMessage(1), setImmediate(stream));
    if (job.streams) stream();
    if (job.blocks) Atomics.wait(job.gate, 0, 0);
    if (job.hangs) for (;;);
    port.once('message', () => port.postMessage({ error: 'aborted' }));
    Promise.resolve(Atomics.waitAsync(job.gate, 0, 0).value).then(finish);
  } else if (job.name === 'throw') throw new Error('boom');
  else if (job.name === 'exit') process.exit(3);
  else if (job.name === 'hoard') for (;;) hoard.push(new Array(10_000).fill(hoard.length));
  else finish();
});
