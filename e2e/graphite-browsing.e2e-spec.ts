import supertest from 'supertest';
import { beforeAll, describe, expect, it } from 'vitest';
import { textOf } from './support/docs';
import { graphiteProvider, startService } from './support/service';
import { startStandIn } from './support/stand-in';

/** Names are listed as `SOURCE METRIC`. */
const providerOf = (backEnd, name) =>
  graphiteProvider(backEnd, { name, settings: { pattern: '^(?P<source>\\S+) (?P<metric>.+)$' } });

const rowsOf = (cells) =>
  textOf('docs/grafana.md')
    .split('\n')
    .map((line) => Array.from(line.matchAll(/\| `([^`]+)` +(?=\|)/g), ([, text]) => text))
    .filter((row) => row.length === cells);

describe("the manual's entries", () => {
  const entries = rowsOf(4).map(([origin, source, metric, path]) => ({ origin, source, metric, path }));
  const backEnds = [];
  let service, graphite;
  const get = async (path) => (await graphite.get(path).expect(200)).body;

  beforeAll(async () => {
    service = await startService({ config: { limits: { graphite_nodes: 10, graphite_target_length: 200 } } });
    graphite = supertest.agent(`${service.url}/graphite`);
    for (const name of new Set(entries.map(({ origin }) => origin))) {
      const own = entries.filter(({ origin }) => origin === name);
      backEnds.push(await startStandIn(own.map(({ source, metric }) => `${source} ${metric}`)));
      await service.add(providerOf(backEnds.at(-1), name));
    }
  });

  it('have the paths that it says', async () => {
    expect(entries).toHaveLength(5);
    for (const entry of entries) {
      const { path, ...names } = entry;
      expect(await service.get('/catalog/series', names), path).toMatchObject([entry]);
    }
    expect(await get('/metrics/index.json')).toEqual(entries.map(({ path }) => path).sort());
  });

  it('give the replies that it shows', async () => {
    const examples = rowsOf(2).filter(([request]) => request.includes('?'));
    expect(examples).toHaveLength(6);
    for (const [request, reply] of examples) expect((await graphite.get(request)).text).toBe(reply);
  });

  it("can be browsed by Grafana's requests", async () => {
    const find = async (query) =>
      (
        await graphite
          .post('/metrics/find?from=-6h&until=now')
          .type('form')
          .send(`query=${query}`)
          .expect(200)
      ).body;
    const branch = (text, id) => ({ text, id, leaf: 0, expandable: 1, allowChildren: 1 });
    const leaf = (text, id) => ({ text, id, leaf: 1, expandable: 0, allowChildren: 0 });

    expect(await find('*')).toEqual(['carbon', 'prom', 'rrd'].map((name) => branch(name, name)));
    expect(await get('/tags/autoComplete/tags?from=undefined&until=undefined')).toEqual([
      'dc',
      'job',
      'metric',
      'name',
      'origin',
      'source',
    ]);
    expect(await find('prom.*9100*')).toEqual([branch('10_0_0_1:9100', 'prom.10_0_0_1:9100')]);
    expect(await find('{carbon,rrd}.*.*')).toEqual(
      ['disk', 'load'].map((name) => branch(name, `{carbon,rrd}.*.${name}`)),
    );
    expect(await find('carbon.db1.disk.use?')).toEqual(
      [branch, leaf].map((node) => node('used', 'carbon.db1.disk.used')),
    );
    expect(await find('carbon.nothing.*')).toEqual([]);
    expect(await get('/metrics/expand?query=*.db*&from=1700000000&until=1700003600')).toEqual({
      results: ['carbon.db1'],
    });
    expect(
      await get('/tags/autoComplete/tags?expr=origin%3Dcarbon&expr=source%3D~db&tagPrefix=d&limit=10000'),
    ).toEqual(['dc']);
    expect(
      await get('/tags/autoComplete/values?expr=origin%3Dcarbon&tag=metric&valuePrefix=disk&limit=10000'),
    ).toEqual(['disk.used', 'disk/used']);
    expect(backEnds.map(({ requests }) => requests.length)).toEqual([1, 1, 1]);
  });

  it.each([
    ['/metrics/find', 400, 'query is required'],
    ['/metrics/find?query=a.{b', 400, '{ that is not closed'],
    ['/metrics/find?query=*&format=constructor', 400, 'format must be one of treejson'],
    ['/metrics/find?query=*&format=nodelist&position=x', 400, 'position must be'],
    ['/metrics/find?query=**&format=json', 400, 'limits.graphite_nodes'],
    ['/metrics/expand?query=*&query=*.*&query=*.*.*&query=*.*.*.*', 400, 'limits.graphite_nodes'],
    [`/metrics/expand?query=${'{a,b}'.repeat(20)}`, 400, 'limits.graphite_braces'],
    [`/metrics/find?query=${'a'.repeat(201)}`, 400, 'limits.graphite_target_length'],
    ['/tags/autoComplete/values', 400, 'tag is required'],
    ['/tags/autoComplete/tags?limit=-1', 400, 'limit must be'],
    ['/tags/findSeries', 400, 'expr is required'],
    ['/tags/findSeries?expr=dc!=e', 400, 'must reject the empty value'],
    ['/tags?filter=(', 400, 'not a regular expression'],
    ['/tags/orig', 404, 'no series has this tag'],
    ['/events/get_data?from=-5m', 400, 'from cannot be read'],
    ['/events/get_data?set=all', 400, 'set must be'],
  ])('%s is refused with %i: %s', async (path, status, cause) => {
    expect((await graphite.get(path).expect(status)).body.message).toContain(cause);
  });

  it.each(['/tags/tagSeries', '/tags/tagMultiSeries', '/tags/delSeries', '/events/'])(
    '%s does not write',
    async (path) => {
      expect((await graphite.post(path).type('form').send('path=a;b=c').expect(405)).body.message).toContain(
        'only reads',
      );
    },
  );
});

describe('a changing catalog', () => {
  let service, graphite;
  beforeAll(async () => {
    service = await startService();
    graphite = supertest.agent(`${service.url}/graphite`);
  });

  it('has an event for each change, and a tree that follows', async () => {
    const start = Math.floor(Date.now() / 1000);
    const backEnd = await startStandIn(['a x', 'a y']);
    const { id } = await service.add(providerOf(backEnd, 'one'));
    expect((await graphite.get('/metrics/index.json')).body).toEqual(['one.a.x', 'one.a.y']);
    backEnd.answer = ['a x'];
    await service.refresh(id);
    await service.refresh(id);
    expect((await graphite.get('/metrics/index.json')).body).toEqual(['one.a.x']);
    await service.add(providerOf(backEnd, 'two'));

    const events = async (query) => (await graphite.get(`/events/get_data?${query}`).expect(200)).body;
    const all = await events('from=-1h&until=now&tags=');
    expect(all).toMatchObject([
      {
        what: 'one added 2 entries',
        tags: ['refresh', 'one', 'added'],
        data: 'added: one a x\nadded: one a y',
      },
      { what: 'one removed 1 entry', tags: ['refresh', 'one', 'removed'], data: 'removed: one a y' },
      { what: 'two added 1 entry' },
    ]);
    const [first, , last] = all.map(({ when }) => when);
    expect([start <= first, last <= Date.now() / 1000]).toEqual([true, true]);
    expect(await events(`from=${first}&until=${last}&tags=*`)).toEqual(all);
    expect(await events(`until=${first - 1}`)).toEqual([]);
    expect(await events(`from=${last + 1}`)).toEqual([]);
    expect(await events('tags=one+added')).toEqual([all[0]]);
    expect(await events('tags=two+removed&set=union')).toEqual(all.slice(1));
    expect(await events('tags=two+removed&set=intersection')).toEqual([]);
  });

  it('streams long replies whole, and goes on when a client leaves one', async () => {
    await service.clear();
    const names = Array.from({ length: 40_000 }, (_, n) => `host${n % 50} métrique${n}`);
    await service.add(providerOf(await startStandIn(names), 'big'));
    const left = await fetch(`${service.url}/graphite/tags/findSeries?expr=origin=big`);
    await left.body.cancel();

    const paths = names.map((name) => `big.${name.replace(' ', '.')}`).sort();
    expect((await graphite.get('/metrics/index.json')).body).toEqual(paths);
    expect((await graphite.get('/metrics/expand?query=*.*.*')).body).toEqual({ results: paths });
    expect(service.logs().filter(({ level }) => level === 'error' || level >= 50)).toEqual([]);
  });
});

it('takes tokens, read-only mode, other origins and a base path as the rest of the API does', async () => {
  const { url } = await startService({
    config: {
      auth: { tokens: [{ name: 'grafana', token: 'reader-token' }] },
      http: { read_only: true, base_path: '/metricat', cors_origins: ['https://grafana.test'] },
    },
  });
  const find = () => supertest(url).post('/graphite/metrics/find/').type('form').send('query=*');
  await find().expect(401);
  await supertest(new URL(url).origin)
    .get('/graphite/metrics/index.json')
    .auth('reader-token', { type: 'bearer' })
    .expect(404);
  await find().auth('reader-token', { type: 'bearer' }).expect(200, []);
  await find()
    .auth('anyone', 'reader-token')
    .set('Origin', 'https://grafana.test')
    .expect(200, [])
    .expect('Access-Control-Allow-Origin', 'https://grafana.test');
  const other = await find().auth('reader-token', { type: 'bearer' }).set('Origin', 'https://other.test');
  expect(other.headers).not.toHaveProperty('access-control-allow-origin');
  await supertest(url)
    .options('/graphite/metrics/find')
    .set({ Origin: 'https://grafana.test', 'Access-Control-Request-Method': 'POST' })
    .expect(204);
});
