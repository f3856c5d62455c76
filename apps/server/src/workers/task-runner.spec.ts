import { setImmediate } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { AbandonedError, TaskRunner } from './task-runner';

function* until(condition) {
  while (!condition()) yield;
  return 'done';
}

describe('TaskRunner', () => {
  it('lets the event loop and other tasks run during a long task', async () => {
    const runner = new TaskRunner();
    let stage = 0;
    const long = runner.run(until(() => stage === 2));
    const short = runner.run(until(() => stage === 1));
    await setImmediate();
    stage = 1;
    expect(await short).toBe('done');
    stage = 2;
    expect(await long).toBe('done');
  });

  it('drops a task that nobody waits for', async () => {
    await expect(
      new TaskRunner().run(
        until(() => false),
        () => true,
      ),
    ).rejects.toThrow(AbandonedError);
  });
});
