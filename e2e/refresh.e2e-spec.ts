import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { graphiteProvider, rule, startService } from './support/service';
import { raw, startStandIn } from './support/stand-in';

let service, api, upstream;
const provider = (fields?) => graphiteProvider(upstream, fields);
const requestCount = () => upstream.requests.length;

beforeAll(async () => {
  service = await startService();
  ({ api } = service);
});
beforeEach(async () => {
  await service.clear();
  upstream = await startStandIn(['a.x']);
});

describe('a refresh happens', () => {
  it('on request', async () => {
    const { id } = await service.add(provider());
    upstream.answer = ['b.y'];
    await api.post(`/providers/${id}/refresh`).type('json').expect(204);
    await expect.poll(service.entries).toEqual(['p b y']);
  });

  it('on SIGUSR1', async () => {
    await service.add(provider());
    upstream.answer = ['b.y'];
    service.server.signal('SIGUSR1');
    await expect.poll(service.entries).toEqual(['p b y']);
    expect(service.server.output).not.toContain('Debugger');
  });

  it('at every interval', async () => {
    const { next_refresh } = await service.add(provider({ refresh_interval: 1 }));
    expect(next_refresh).not.toBeNull();
    upstream.answer = ['b.y'];
    await expect.poll(service.entries).toEqual(['p b y']);
  });

  it('on a change that matters, and on no other', async () => {
    const { id } = await service.add(provider());
    await api
      .patch(`/providers/${id}`)
      .send({ description: 'd', priority: 3, refresh_interval: 2 ** 31 - 1 })
      .expect(204);
    expect([(await service.status(id)).state, requestCount()]).toEqual(['ok', 1]);
    await api.patch(`/providers/${id}`).send({ name: 'renamed' }).expect(204);
    await expect.poll(service.entries).toEqual(['renamed a x']);
    expect(requestCount()).toBe(2);
  });

  it('by itself after a failure', async () => {
    upstream.answer = raw(503);
    const { state, stale, next_refresh } = await service.add(provider());
    expect([state, stale, next_refresh]).toEqual(['failing', false, expect.any(String)]);
    upstream.answer = ['b.y'];
    await expect.poll(service.entries).toEqual(['p b y']);
  });

  it('never for a disabled provider, whose entries come back when it is enabled', async () => {
    const { id } = await service.add(provider());
    await api.patch(`/providers/${id}`).send({ enabled: false }).expect(204);
    expect([await service.entries(), (await service.refresh(id)).state, requestCount()]).toEqual([
      [],
      'disabled',
      1,
    ]);
    upstream.hold();
    await api.patch(`/providers/${id}`).send({ enabled: true }).expect(204);
    expect(await service.entries()).toEqual(['p a x']);
  });
});

describe('while a refresh is under way', () => {
  let id, release;

  beforeEach(async () => {
    release = upstream.hold();
    id = await service.create(provider());
    await expect.poll(requestCount).toBe(1);
  });

  it('requests share one more refresh, which is the one that they wait for', async () => {
    for (let n = 0; n < 5; n++) await api.post(`/providers/${id}/refresh`).expect(204);
    expect([(await service.status(id)).state, requestCount()]).toEqual(['refreshing', 1]);
    upstream.answer = ['new.x', 'new.y'];
    release(['old.x']);
    expect(await service.settled(id)).toMatchObject({ state: 'ok', counts: { entries: 2 } });
    expect(requestCount()).toBe(2);
  });

  it('wait=true is not satisfied by the refresh that began before it', async () => {
    const waiting = service.refresh(id);
    upstream.answer = ['new.x', 'new.y'];
    release(['old.x']);
    expect(await waiting).toMatchObject({ state: 'ok', counts: { entries: 2 } });
    expect(await service.entries()).toEqual(['p new x', 'p new y']);
  });

  it('other providers are not held up, even by many more slow ones', async () => {
    for (let n = 0; n < 12; n++) await service.create(provider({ name: `slow${n}` }));
    await expect.poll(requestCount).toBe(13);
    await service.add(graphiteProvider(await startStandIn(['a.x']), { name: 'quick' }));
    expect(await service.entries()).toEqual(['quick a x']);
  });

  it('a changed provider drops it, and never gets its result', async () => {
    upstream.answer = ['new.x'];
    await api
      .patch(`/providers/${id}`)
      .send({ filters: [rule('rewrite', 'metric', 'x', 'y')] })
      .expect(204);
    await expect.poll(() => upstream.requests[0].socket.destroyed).toBe(true);
    release(['old.x']);
    await service.settled(id);
    expect(await service.get(`/providers/${id}/changes`)).toMatchObject([
      { samples: { added: [{ source: 'new', metric: 'y' }] } },
    ]);
  });

  it('a provider made again with the same id never gets its result', async () => {
    await api.delete(`/providers/${id}`).expect(204);
    upstream.answer = ['new.x'];
    await service.create(provider({ id }));
    release(['old.x']);
    await service.settled(id);
    expect(await service.entries()).toEqual(['p new x']);
  });
});

describe('a failed refresh keeps the last catalog, and says why', () => {
  it.each([
    ['a 504 page', raw(504, '<html><h1>Gateway Timeout</h1></html>'), 'HTTP 504: Gateway Timeout'],
    ['a 500 whose body is []', raw(500, '[]'), 'HTTP 500'],
    ['a reply cut short', raw(200, '["c.z","d.'), 'ends in the middle'],
    ['an object', { error: 'x' }, 'not a list'],
    ['an empty body', raw(200), 'empty'],
    [
      'a reset',
      (_, response) => void response.write('["c.z",', () => response.destroy()),
      'closed before the reply was complete',
    ],
  ])('for %s', async (_, fault, cause) => {
    const { id, last_success } = await service.add(provider());
    upstream.answer = fault;
    const status = await service.refresh(id);
    expect(status).toMatchObject({ state: 'failing', stale: true, last_success, counts: { entries: 1 } });
    expect(status.error).toContain(`GET ${upstream.url}/metrics/index.json: `);
    expect(status.error).toContain(cause);
    expect(await service.get('/providers')).toMatchObject([{ error: status.error }]);
    expect(await service.entries()).toEqual(['p a x']);

    upstream.answer = [];
    expect(await service.refresh(id)).toMatchObject({ state: 'ok', stale: false, error: null });
    expect(await service.entries()).toEqual([]);
  });
});

describe('the status', () => {
  it('accounts for every listed series', async () => {
    upstream.answer = ['a.x', 'a.x_', 'a.tmp', 'b.y', 'solo', 'c._', 'd.tab\t', `e.${'x'.repeat(5000)}`];
    const { counts, samples, warnings } = await service.add(
      provider({ filters: [rule('discard', 'metric', 'tmp'), rule('rewrite', 'metric', '_$')] }),
    );
    expect(counts).toEqual({ listed: 8, unmatched: 1, discarded: 1, invalid: 3, duplicates: 1, entries: 2 });
    expect(samples).toEqual({
      unmatched: ['solo'],
      discarded: ['a.tmp'],
      invalid: ['c._', 'd.tab\t', expect.stringMatching(/^e\.x+$/)],
      duplicates: ['a.x_'],
    });
    expect(warnings).toEqual([expect.stringContaining('names collide: 1 series, such as "a.x_"')]);
  });

  it('warns of the series that an entry has no room for', async () => {
    upstream.answer = Array.from({ length: 70 }, (_, n) => `a.x${n}`);
    const { counts, warnings } = await service.add(provider({ filters: [rule('rewrite', 'metric', '\\d')] }));
    expect(counts).toMatchObject({ listed: 70, duplicates: 69, entries: 1 });
    expect(warnings).toEqual([
      expect.stringContaining('names collide: 69 series'),
      'an entry stands for at most 64 series: 6 more, such as "a.x64", are never read',
    ]);
  });

  it.each([
    [
      { settings: { pattern: '^z(?P<source>.)(?P<metric>.)' } },
      'matched none of the 1 series, such as "a.x"',
    ],
    [{ settings: { pattern: '(?P<source>[^\\\\.]+)\\\\.(?P<metric>.+)' } }, 'doubled backslash'],
    [{ settings: { pattern: '"(?P<source>.)\\.(?P<metric>.)"' } }, 'quote marks'],
    [{ filters: [rule('rewrite', 'metric', '(x)', 'm$1_x')] }, 'write ${1}_x'],
    [{ filters: [rule('sieve', 'any', 'x')] }, 'the rules left no entry'],
  ])('warns of the slip in %j', async (fields, warning) => {
    expect(await service.add(provider(fields))).toMatchObject({
      state: 'ok',
      warnings: [expect.stringContaining(warning)],
    });
  });
});

describe('GET /providers/:id/changes', () => {
  it('gives the refreshes that changed something, newest first, and only the latest', async () => {
    const { id } = await service.add(provider());
    await service.refresh(id);
    upstream.answer = ['b.y', 'b.z'];
    await service.refresh(id);
    const entry = (source, metric) => ({ origin: 'p', source, metric });
    expect(await service.get(`/providers/${id}/changes`)).toEqual([
      {
        time: expect.any(String),
        added: 2,
        removed: 1,
        samples: { added: [entry('b', 'y'), entry('b', 'z')], removed: [entry('a', 'x')] },
      },
      { time: expect.any(String), added: 1, removed: 0, samples: { added: [entry('a', 'x')], removed: [] } },
    ]);

    upstream.answer = () => [`a.${requestCount()}`];
    for (let n = 0; n < 25; n++) await service.refresh(id);
    expect(await service.get(`/providers/${id}/changes`)).toHaveLength(20);
  });
});
