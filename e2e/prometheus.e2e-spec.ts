import { beforeAll, expect, it } from 'vitest';
import { startService } from './support/service';
import { startStandIn } from './support/stand-in';

// What Debian's Prometheus and VictoriaMetrics cannot be made to say.
const success = (data, more = {}) => ({ status: 'success', data, ...more });
const series = (name) => ({ __name__: name, instance: 'a' });

let service;
beforeAll(async () => void (service = await startService()));

async function refreshWith(listSeries) {
  await service.clear();
  const upstream = await startStandIn(({ path, body }) =>
    path.endsWith('/series')
      ? listSeries(new URLSearchParams(body).get('match[]'))
      : success(path.includes('__name__') ? ['x', 'y'] : []),
  );
  return service.add({ name: 'p', connector: 'prometheus', settings: { url: upstream.url } });
}

it.each([
  [{ warnings: ['no StoreAPIs matched'] }, 'may be incomplete: no StoreAPIs matched'],
  [{ warnings: ['results truncated due to limit'] }, 'cannot be split any further'],
  [{ isPartial: true }, 'marked partial'],
  [{ status: 'error', error: 'broken' }, 'broken'],
  [{ data: undefined }, 'no "data"'],
])('an answer with %j is no success', async (more, cause) => {
  expect(await refreshWith(() => success([series('x')], more))).toMatchObject({
    state: 'failing',
    error: expect.stringContaining(cause),
  });
});

it('a truncated answer is asked for again in halves', async () => {
  const { counts } = await refreshWith((selector) =>
    selector.includes(',')
      ? success([series(selector.includes('!~') ? 'x' : 'y')], { infos: ['harmless'] })
      : success([series('x')], { warnings: ['results truncated due to limit'] }),
  );
  expect([counts.listed, await service.entries()]).toEqual([2, ['p a x', 'p a y']]);
});
