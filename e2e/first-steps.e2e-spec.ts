import { beforeAll, describe, expect, it } from 'vitest';
import { temporaryFolder } from './support/processes';
import { rrdBytes } from './support/rrd-bytes';
import { graphiteProvider, PATTERN, rule, startService } from './support/service';
import { startStandIn } from './support/stand-in';

let service;
const post = (path, body) => service.api.post(path).send(body);
const refusalOf = async (request) => (await request.expect(400)).body.message;

beforeAll(async () => void (service = await startService()));

describe('a preview without a pattern', () => {
  async function expectNames(provider, names) {
    const { body } = await post('/providers/preview', provider).expect(200);
    expect(body.series.map(({ name, outcome }) => [name, outcome])).toEqual(
      names.map((name) => [name, 'unmatched']),
    );
    expect(body.warnings).toEqual([expect.stringContaining('there is no pattern yet')]);
    expect(await refusalOf(post('/providers', provider))).toMatch(/^settings.pattern .*is required$/);
    return body.series;
  }

  it.each([undefined, null, ''])("lists Graphite's names, for %j", async (pattern) => {
    const upstream = await startStandIn(['web1.cpu', 'ab']);
    await expectNames(graphiteProvider(upstream, { settings: { pattern } }), ['web1.cpu', 'ab']);
  });

  it('lists RRD files, and opens them once there is a pattern', async () => {
    const path = temporaryFolder({ 'a/x.rrd': rrdBytes({ sources: ['in', 'out'] }) });
    const provider = { name: 'files', connector: 'rrd', settings: { path } };
    const names = await expectNames(provider, ['a/x.rrd']);
    const settings = { path, pattern: '(?P<source>.+)/(?P<metric>.+)' };
    const { body } = await post('/providers/preview', { ...provider, settings, names }).expect(200);
    expect(body.counts.entries).toBe(2);
  });

  it('takes InfluxDB names with no mapping either', async () => {
    const { url } = await startStandIn([]);
    const provider = { name: 'i', connector: 'influxdb', settings: { url, database: 'd' } };
    const { body } = await post('/providers/preview', { ...provider, names: ['cpu idle'] }).expect(200);
    expect(body.series).toMatchObject([{ name: 'cpu idle', outcome: 'unmatched' }]);
  });

  it('still checks the other settings, and inherits a pattern unless it is cleared', async () => {
    const bad = { connector: 'graphite', settings: { timeout: 5 } };
    expect(await refusalOf(post('/providers/preview', bad))).toBe('settings.url is required');
    const id = await service.create(graphiteProvider(await startStandIn(['a.b']), { name: 'parent' }));
    const keptWith = async (settings) =>
      (await post(`/providers/preview?inherit=${id}`, { settings }).expect(200)).body.counts.entries;
    expect([await keptWith({ timeout: 5 }), await keptWith({ pattern: null })]).toEqual([1, 0]);
    expect((await service.get(`/providers/${id}`)).settings.pattern).toBe(PATTERN);
  });
});

it.each([
  [{ name: '' }, 'name is required'],
  [{ connector: '' }, 'connector is required'],
  [{ filters: [rule('', 'any', 'a')] }, 'filters[0].action is required'],
  [{ priority: '' }, 'priority must be an integer number'],
  ...['(?P<host>a/b', '($value$property$&$$', '($\u200bvalue'].map((pattern) => [
    { filters: [rule('sieve', 'any', pattern)] },
    `filters[0].pattern is not a valid RE2 expression: missing ): ${pattern}`,
  ]),
])('%j is refused with "%s"', async (fields, message) => {
  expect(await refusalOf(post('/providers', { name: 'a', connector: 'rrd', ...fields }))).toBe(message);
});

it("an error about a tag's pattern quotes it as typed", async () => {
  const reply = await fetch(
    `${service.url}/graphite/tags/findSeries?${new URLSearchParams({ expr: 'name=~(?P<a>\\d' })}`,
  );
  expect(await reply.text()).toContain(
    JSON.stringify('"(?P<a>\\d" is not a regular expression: missing ): (?P<a>\\d').slice(1, -1),
  );
});
