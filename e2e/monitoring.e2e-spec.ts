import supertest from 'supertest';
import { expect, it } from 'vitest';
import { graphiteProvider, startService } from './support/service';
import { raw, startStandIn } from './support/stand-in';

it('/metrics has each provider, and each route by its pattern', async () => {
  const [service, upstream] = await Promise.all([startService(), startStandIn(['a.x', 'a.y'])]);
  const scrape = async () =>
    (
      await supertest(service.url)
        .get('/metrics')
        .expect('Content-Type', /^text\/plain/)
    ).text.split('\n');
  const { id } = await service.add(graphiteProvider(upstream));
  expect(await scrape()).toEqual(
    expect.arrayContaining([
      'metricat_provider_up{provider="p"} 1',
      'metricat_provider_refresh_failures_total{provider="p"} 0',
      expect.stringMatching(/^metricat_provider_last_success_timestamp_seconds\{provider="p"\} \d{10}\b/),
      expect.stringMatching(/^metricat_provider_refresh_duration_seconds\{provider="p"\} [\d.]+$/),
      expect.stringMatching(
        /^metricat_http_request_duration_seconds_count\{method="GET",route="\/api\/v1\/providers\/:id\/status",status="200"\}/,
      ),
    ]),
  );

  upstream.answer = raw(500);
  for (let n = 0; n < 3; n++) await service.refresh(id);
  expect(await scrape()).toEqual(
    expect.arrayContaining([
      'metricat_provider_up{provider="p"} 0',
      'metricat_provider_entries{provider="p"} 2',
      'metricat_provider_refresh_failures_total{provider="p"} 3',
    ]),
  );
  await service.clear();
  expect((await scrape()).join()).not.toContain('provider="p"');
  const failures = () => service.logs().filter(({ msg }) => msg === 'refresh failed');
  await expect.poll(() => failures().map(({ repeated }) => repeated)).toEqual([undefined, 2]);
});

it('/readyz waits for the providers known at start, and for no later one', async () => {
  const [first, upstream] = await Promise.all([startService(), startStandIn(undefined)]);
  const release = upstream.hold();
  await first.create(graphiteProvider(upstream));
  await supertest(first.url).get('/readyz').expect(200, { status: 'ok', database: 'up' });
  await first.server.stop();

  const { url } = await startService({ dataDir: first.dataDir });
  await supertest(url).get('/healthz').expect(200);
  await supertest(url).get('/readyz').expect(503, { status: 'starting', database: 'up' });
  release(['a.x']);
  await expect.poll(async () => (await fetch(`${url}/readyz`)).status).toBe(200);
});
