import { beforeAll, describe, expect, it } from 'vitest';
import { drawn, pointsOf, seriesOf } from '../support/points';
import { waitFor } from '../support/processes';
import { startService } from '../support/service';
import { raw, startStandIn } from '../support/stand-in';
import { startNetdata } from './support/collectors';
import { ON_DISK, replicate, rowsOf } from './support/netdata-child';
import { fetchOk } from './support/servers';

const T = Math.floor(Date.now() / 1000) - 3600;
const load = (value, from = T) => [
  { id: 'app.load', dimensions: ['in'], rows: rowsOf(from, from + 3, 1, () => [value]) },
];

describe('the hosts of a Netdata parent', () => {
  let agent, service, status, live, halfDown, impostor, former;
  const twins = () => [
    ...live.map(({ guid }) => `live_${guid}`),
    ...halfDown.map(({ guid }) => `half_${guid}`),
  ];
  const ask = async (path) => (await fetchOk(`${agent.url}${path}`)).json();
  const valuesOf = async (sources, to = service) =>
    (
      await pointsOf(
        to,
        [T, T + 3],
        sources.map((source) => [source, 'app.load.in']),
      )
    ).map((points) => (typeof points === 'string' ? points : points.map(([, value]) => value).join()));

  /** A service that reaches the agent through `meddle`, which gets each request and the agent's reply to it. */
  async function serveThrough(meddle) {
    const proxy = await startStandIn(async (request) => {
      const reply = await fetch(agent.url + request.target);
      return reply.ok ? meddle(request, await reply.json()) : raw(reply.status, await reply.text());
    });
    const other = await startService();
    expect((await other.add({ name: 'p', connector: 'netdata', settings: { url: proxy.url } })).error).toBe(
      null,
    );
    return other;
  }

  beforeAll(async () => {
    agent = await startNetdata('parent', { 'app.load': { in: 1 } }, { db: ON_DISK });
    await replicate(agent, 'localhost', load(2));
    await replicate(agent, 'web1', load(3));
    live = [await replicate(agent, 'live', load(4)), await replicate(agent, 'live', load(5))];
    halfDown = [await replicate(agent, 'half', load(6)), await replicate(agent, 'half', load(7))];
    impostor = await replicate(agent, 'parent', load(8));
    former = await replicate(agent, 'reinstalled', load(9));
    const successor = await replicate(agent, 'reinstalled', load(10, T + 4));
    for (const child of [halfDown[0], former]) child.leave();
    await waitFor(async () => {
      const { mirrored_hosts_status: hosts } = await ask('/api/v1/info');
      expect(hosts.filter(({ reachable }) => !reachable)).toHaveLength(2);
      expect((await ask('/api/v1/charts')).charts).toHaveProperty(['app.load']);
      for (const { guid } of [...halfDown, former, successor])
        expect(
          (await ask(`/host/${guid}/api/v1/contexts`)).contexts['app.load'].first_time_t,
        ).toBeGreaterThan(0);
    });
    service = await startService();
    status = await service.add({ name: 'p', connector: 'netdata', settings: { url: agent.url } });
  });

  it('are sources under their names, with a guid only for those that share one', async () => {
    const sources = [...twins(), 'localhost', 'parent', `parent_${impostor.guid}`, 'reinstalled', 'web1'];
    expect(await service.entries()).toEqual(sources.sort().map((source) => `p ${source} app.load.in`));
    expect(status.warnings.toSorted()).toEqual([
      ...['half', 'live', 'parent'].map((name) => expect.stringContaining(`2 hosts are called "${name}"`)),
      expect.stringMatching(`^names collide: .*reinstalled@${former.guid}`),
    ]);
  });

  it('give their own data, also one called localhost, and two with one name of which one may be down', async () => {
    expect(await valuesOf(['localhost', 'web1', ...twins(), `parent_${impostor.guid}`])).toEqual(
      [2, 3, 4, 5, 6, 7, 8].map((value) => `${value},${value},${value}`),
    );
  });

  it('are one source through a reinstallation, also once the former charts are no longer listed', async () => {
    const archived = await serveThrough(({ path }, reply) =>
      path === `/host/${former.guid}/api/v1/charts` ? { ...reply, charts: {} } : reply,
    );
    for (const reader of [service, archived]) {
      const [reply] = await drawn(reader, [T, T + 7], [{ series: [seriesOf('reinstalled', 'app.load.in')] }]);
      expect(reply.points).toEqual([9, 9, 9, null, 10, 10, 10].map((value, n) => [T + 1 + n, value]));
      expect(reply.warnings).toBeUndefined();
    }
  });

  it('still give the points of a reinstalled one when the agent has forgotten its predecessor', async () => {
    let isForgotten = false;
    const reader = await serveThrough(({ path }, reply) => {
      if (!isForgotten) return reply;
      if (path.includes(former.guid)) return raw(404, 'no database for this host');
      return {
        ...reply,
        mirrored_hosts_status: reply.mirrored_hosts_status?.filter(({ guid }) => guid !== former.guid),
      };
    });
    isForgotten = true;
    const [reply] = await drawn(reader, [T, T + 7], [{ series: [seriesOf('reinstalled', 'app.load.in')] }]);
    expect(reply.points).toEqual([5, 6, 7].map((second) => [T + second, 10]));
    expect(reply.warnings).toEqual([expect.stringContaining('has forgotten an earlier host')]);
  });

  it('are found by names that were stored without a guid', async () => {
    let isListing = true;
    const upgraded = await serveThrough((_, reply) =>
      isListing ? { ...reply, mirrored_hosts_status: undefined } : reply,
    );
    isListing = false;
    expect(await valuesOf(['localhost', 'web1', 'half'], upgraded)).toEqual(['2,2,2', '3,3,3', '7,7,7']);
  });

  it('give an error, not an empty series, when one is forgotten or a reply has no rows in it', async () => {
    const failing = await serveThrough(({ path }, reply) => {
      if (!path.endsWith('/data')) return reply;
      return path.includes(impostor.guid)
        ? raw(404, 'no database for this host')
        : { ...reply, result: undefined };
    });
    expect(await valuesOf([`parent_${impostor.guid}`, 'web1'], failing)).toEqual([
      expect.stringContaining('HTTP 404'),
      expect.stringContaining('it has no result'),
    ]);
  });
});
