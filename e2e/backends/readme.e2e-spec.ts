import { describe, expect, it } from 'vitest';
import { sessionsOf } from '../support/docs';
import { startService } from '../support/service';
import { run } from './support/servers';

describe("the README's quick start", () => {
  it('prints what it shows', async () => {
    const service = await startService();
    for (const { command, output } of sessionsOf('README.md')) {
      expect(run('sh', ['-c', command.replace('localhost:12003', service.url)]).trim()).toBe(output);
      for (const { id } of await service.get('/providers')) await service.settled(id);
    }
  });
});
