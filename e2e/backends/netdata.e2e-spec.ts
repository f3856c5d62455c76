import { expect, it } from 'vitest';
import { pointsOf } from '../support/points';
import { waitFor } from '../support/processes';
import { startService } from '../support/service';
import { startNetdata } from './support/collectors';
import { fetchOk } from './support/servers';

it(
  'Netdata is listed with the hosts that stream to it, and read as it answers itself',
  { timeout: 120_000 },
  async () => {
    const parent = await startNetdata('parent', {
      'app.load': { in: 1, 'out, *x|!': 2, 'é b': 3, never: null },
      'app.a&b=c/d': { v: 4 },
    });
    await startNetdata('child', { 'app.load': { in: 5 } }, { parent });
    const ownAnswer = async (host, query) =>
      (
        await (
          await fetchOk(
            `${parent.url}/host/${host}/api/v1/data?chart=app.load&options=flip,unaligned&${query}`,
          )
        ).json()
      ).data;
    const recent = await waitFor(async () => {
      const rows = await ownAnswer('child', 'after=-4');
      expect(rows.slice(0, 4).map(([, value]) => value)).toEqual([5, 5, 5, 5]);
      return rows;
    });

    const service = await startService();
    expect(
      await service.add({ name: 'p', connector: 'netdata', settings: { url: parent.url } }),
    ).toMatchObject({ error: null, warnings: [] });
    const entries = (await service.get('/catalog/series', { metric: 'glob:app.*' })).map(
      ({ source, metric }) => [source, metric],
    );
    expect(entries.map((entry) => entry.join(' '))).toEqual([
      'child app.load.in',
      'parent app.a&b=c/d.v',
      'parent app.load.in',
      'parent app.load.never',
      'parent app.load.out, *x|!',
      'parent app.load.é b',
    ]);

    const [start] = recent[0];
    expect(await pointsOf(service, [start - 1, start + 2], entries)).toEqual(
      [5, 4, 1, null, 2, 3].map((value) => (value === null ? [] : [0, 1, 2].map((n) => [start + n, value]))),
    );
    // The agent would move a period that ends in the future back.
    const [upToNow] = await pointsOf(service, [start, start + 300], [['child', 'app.load.in']]);
    expect(upToNow.slice(0, 3)).toEqual([1, 2, 3].map((n) => [start + n, 5]));
    expect(upToNow.at(-1)[1]).toBe(null);
    for (const past of [start - 90_000, 1000])
      expect(await pointsOf(service, [past, past + 900], [['parent', 'app.load.in']])).toEqual([[]]);
  },
);
