import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { cleanUpLater } from '../support/processes';
import { graphiteProvider, MAIN, startService } from '../support/service';
import { startStandIn } from '../support/stand-in';

/** util-linux's `script` gives the command a terminal. */
function onTerminal({ url }, line) {
  const env = { ...process.env, METRICAT_URL: url, TERM: 'xterm', NO_COLOR: '' };
  const child = spawn('script', ['-qec', `${process.execPath} ${MAIN} ${line}`, '/dev/null'], { env });
  const terminal = {
    screen: '',
    type: (text) => child.stdin.write(text),
    ended: once(child, 'close').then(([code]) => code),
  };
  child.stdout.on('data', (chunk) => (terminal.screen += chunk));
  cleanUpLater(() => child.kill());
  return terminal;
}

describe('on a terminal, the command', () => {
  it('shows the progress of a refresh, and colours', async () => {
    const [service, upstream] = await Promise.all([startService(), startStandIn(['a.x'])]);
    await service.add(graphiteProvider(upstream));
    let finish;
    upstream.answer = (_, response) => {
      response.write('["a.x","a.y",');
      finish = () => response.end('"a.z"]');
    };
    const refresh = onTerminal(service, 'providers refresh p');
    await expect.poll(() => refresh.screen).toContain('2 series so far');
    finish();
    expect([await refresh.ended, refresh.screen]).toEqual([0, expect.stringContaining('3 entries')]);

    const list = onTerminal(service, 'providers list');
    await list.ended;
    expect(list.screen).toContain('\x1b[32mok');
  });

  it('asks before it deletes all', async () => {
    const service = await startService();
    await service.create({ name: 'a', connector: 'rrd' });
    for (const [answer, code, left] of [
      ['', 1, 1],
      ['y', 0, 0],
    ]) {
      const terminal = onTerminal(service, 'providers delete --all');
      await expect.poll(() => terminal.screen).toContain('[y/N]');
      terminal.type(`${answer}\n`);
      expect([await terminal.ended, (await service.get('/providers')).length]).toEqual([code, left]);
    }
  });
});
