import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { temporaryFolder } from './support/processes';
import { rrdBytes } from './support/rrd-bytes';
import { graphiteProvider, rule, startService } from './support/service';
import { raw, startStandIn } from './support/stand-in';

const NAMES = ['web_1.cpu_user', 'web_1.tmp_x', 'solo', 'web-1.cpu-user', 'a._'];
const filters = [
  rule('rewrite', 'any', '_', '-'),
  rule('discard', 'metric', '^tmp'),
  rule('discard', 'source', 'never'),
  rule('rewrite', 'any', '^-$|^web', ''),
];

let service, upstream;
const preview = async (body, query = '') =>
  (await service.api.post(`/providers/preview${query}`).send(body).expect(200)).body;
const entry = (source, metric) => ({ origin: 'p', source, metric });

beforeAll(
  async () =>
    void (service = await startService({ config: { limits: { preview_series: 10, preview_seconds: 2 } } })),
);
beforeEach(async () => {
  await service.clear();
  upstream = await startStandIn(NAMES);
});

describe('POST /providers/preview', () => {
  it('traces each series, counts as a refresh does, and saves nothing', async () => {
    const provider = graphiteProvider(upstream, { filters });
    const { series, rules, counts, warnings, truncated } = await preview(provider);
    expect(series.map(({ outcome }) => outcome)).toEqual([
      'kept',
      'discarded',
      'unmatched',
      'duplicates',
      'invalid',
    ]);
    expect(series[0]).toEqual({
      name: 'web_1.cpu_user',
      outcome: 'kept',
      mapped: entry('web_1', 'cpu_user'),
      entry: entry('-1', 'cpu-user'),
      steps: [
        { rule: 0, field: 'source', before: 'web_1', after: 'web-1' },
        { rule: 0, field: 'metric', before: 'cpu_user', after: 'cpu-user' },
        { rule: 3, field: 'source', before: 'web-1', after: '-1' },
      ],
    });
    expect([series[1].entry, series[1].steps.at(-1)]).toEqual([
      null,
      { rule: 1, field: 'metric', before: 'tmp-x', after: null },
    ]);
    expect([rules.map(({ touched }) => touched), truncated, await service.get('/providers')]).toEqual([
      [3, 1, 0, 3],
      false,
      [],
    ]);
    expect(await service.add(provider)).toMatchObject({ counts, warnings });
  });

  it('takes names, or its own series, and then leaves the back end alone', async () => {
    upstream.answer = [...NAMES, '_tagged.abc.def.hash'];
    const provider = graphiteProvider(upstream, { filters });
    const first = await preview(provider);
    expect(await preview({ ...provider, names: first.series })).toMatchObject({
      series: first.series,
      counts: first.counts,
    });
    expect((await preview({ ...provider, name: undefined, names: ['b.y'] })).series).toMatchObject([
      { entry: { origin: 'preview', source: 'b' } },
    ]);
    expect(upstream.requests).toHaveLength(1);
  });

  it('accounts for RRD files as a refresh does', async () => {
    const path = temporaryFolder({
      'a/x.rrd': rrdBytes({ sources: ['in', 'out'] }),
      'a/bad.rrd': '',
      notes: '',
    });
    const provider = {
      name: 'p',
      connector: 'rrd',
      settings: { path, pattern: '(?P<source>.+)/(?P<metric>.+)\\.rrd' },
    };
    const { series, counts } = await preview(provider);
    expect((await preview({ ...provider, names: series })).counts).toEqual(counts);
    expect((await service.add(provider)).counts).toEqual({ ...counts, listed: 4 });
  });

  it.each([
    ['too many series', (_, response) => void response.write(`[${'"a.x",'.repeat(50)}`), 10],
    ['too much time', (_, response) => void response.write('["a.x",'), 1],
  ])('stops, and says so, after %s', async (_, answer, listed) => {
    upstream.answer = answer;
    expect(await preview(graphiteProvider(upstream))).toMatchObject({ truncated: true, counts: { listed } });
    await expect.poll(() => upstream.requests[0].socket.destroyed).toBe(true);
  });

  it("uses a stored provider's secrets, for its own host only", async () => {
    const { id } = await service.add(graphiteProvider(upstream, { settings: { token: 'hunter2' } }));
    const stored = await service.get(`/providers/${id}`);
    await preview(stored);
    await preview({ filters }, `?inherit=${id}`);
    expect(upstream.requests.map(({ headers }) => headers.authorization)).toEqual(
      Array(3).fill('Bearer hunter2'),
    );
    const other = await startStandIn([]);
    await service.api
      .post('/providers/preview')
      .send({ ...stored, settings: { ...stored.settings, url: other.url } })
      .expect(400, /needs its secret again/);
  });

  it('says whose fault a failure is', async () => {
    const statusOf = async (body) => (await service.api.post('/providers/preview').send(body)).status;
    const growing = graphiteProvider(upstream, {
      filters: Array(20).fill(rule('rewrite', 'metric', '.', '$0$0')),
    });
    expect([
      await statusOf({ connector: 'graphite' }),
      await statusOf({ ...growing, names: [1] }),
      await statusOf(growing),
    ]).toEqual([400, 400, 400]);
    for (upstream.answer of [raw(500), () => undefined])
      expect(await statusOf(graphiteProvider(upstream))).toBe(502);
  });
});
