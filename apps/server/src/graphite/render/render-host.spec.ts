import { expect, it } from 'vitest';
import { TaskRunner } from '../../workers/task-runner';
import { RenderHost } from './render-host';

function hostWith(signal = new AbortController().signal) {
  const tasks = new TaskRunner();
  const workspace = { run: (task) => tasks.run(task), pause: () => tasks.pause() };
  return new RenderHost({ allotment: { workspace, signal } }, undefined, undefined, undefined);
}

/** Longer than a slice. */
function* work(name, events) {
  events.push(`${name} begins`);
  for (const end = performance.now() + 5; performance.now() < end;);
  yield;
  events.push(`${name} ends`);
}

it('the computations of a render run one after another', async () => {
  const [host, events] = [hostWith(), []];
  await Promise.all(['a', 'b'].map((name) => host.run(work(name, events))));
  expect(events).toEqual(['a begins', 'a ends', 'b begins', 'b ends']);
});

it('those that wait do not begin once the client has left', async () => {
  const controller = new AbortController();
  const [host, events] = [hostWith(controller.signal), []];
  const first = host.run(work('a', events)).then(() => controller.abort());
  await Promise.allSettled([first, host.run(work('b', events))]);
  expect(events).toEqual(['a begins', 'a ends']);
});
