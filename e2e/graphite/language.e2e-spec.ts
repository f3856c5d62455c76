import { describe, expect, it } from 'vitest';
import { run } from '../backends/support/servers';
import { useDifferential } from './support/differential';
import { FROM, NOW, UNTIL } from './support/whisper-data';

const { expectSame, ours, urls } = useDifferential();

it.each([
  'lab.web1.cpu.user',
  'lab.*.cpu.{user,system}',
  'lab.web[12].cpu.us?r',
  'lab.mixed.load.*',
  'countSeries()',
  ' scale( lab.web1.cpu.user , -1.5e2 ) ',
  'lab.*.cpu.user|sumSeries()|scale(2)',
  'lab.web1.cpu.user | alias("a, \\"b\\" (c)|")',
  "divideSeries(lab.web1.cpu.user|offset(1), lab.web2.cpu.user)|summarize('10min', func='max', alignToFrom=TRUE)",
  'keepLastValue(lab.web2.cpu.user, INF)',
  'nonNegativeDerivative(lab.db1.net.bytes, None)',
  'template(lab.$1.cpu.$2, "web1", "user")',
  'template(scale(lab.$host.cpu.*, $by), host="web2", by=3)',
])('%s gives what graphite-web gives', async (target) => {
  expect(await expectSame(target)).not.toEqual([]);
});

it('a piped call may have only keywords, where graphite-web drops the call', async () => {
  expect(await ours('lab.web1.cpu.user|scale(factor=2)')).toEqual(
    await expectSame('scale(lab.web1.cpu.user,2)'),
  );
});

it("a template's values in the request win over its own", async () => {
  const series = await expectSame('template(lab.$host.cpu.user, host="web2")', { 'template[host]': 'web10' });
  expect(series.map(({ target }) => target)).toEqual(['lab.web10.cpu.user']);
});

describe.each(['UTC', 'America/New_York', 'Asia/Kolkata'])('in %s', (tz) => {
  const day = new Date((NOW - 2 * 86_400) * 1000);
  const [year, month, date] = day.toISOString().split(/[-T]/);
  const named = (options) => day.toLocaleString('en', { ...options, timeZone: 'UTC' });
  it.each([
    ...[
      '-6h',
      '-90min',
      '-1d6h',
      'now-2days',
      '-5400s',
      '-1w',
      'yesterday',
      'midnight yesterday+1h',
      'noon_yesterday',
    ],
    ...[
      'teatime yesterday',
      '6pm yesterday',
      '4:30am yesterday',
      named({ weekday: 'long' }),
      `${year}${month}${date}`,
    ],
    ...[
      `04:15_${year}${month}${date}`,
      `${month}/${date}/${year.slice(2)}`,
      // Such a day is in the current year, so the last days of December will not do.
      month === '12' && date >= '29' ? `12/${date}/${year}` : `${named({ month: 'short' })} ${Number(date)}`,
    ],
  ])('from=%s is the same time', async (from) => {
    const [{ datapoints }] = await expectSame('lab.mixed.load.slow', { from, until: 'now', tz });
    expect(datapoints.length).toBeGreaterThan(10);
  });
});

it('noon is 12pm, where graphite-web takes that for midnight', async () => {
  const startOf = async (from) => (await ours('lab.mixed.load.slow', { from }))[0].datapoints[0][1];
  expect([await startOf('12pm yesterday'), await startOf('12am yesterday')]).toEqual([
    NOW - 43_200 + 300,
    NOW - 86_400 + 300,
  ]);
});

it.each([1, 2, 7, 50, 122, 500])(
  'maxDataPoints=%i merges the same points, after the functions',
  async (maxDataPoints) => {
    for (const target of ['lab.mixed.load.*', 'consolidateBy(derivative(lab.*.cpu.system), "max")'])
      await expectSame(target, { maxDataPoints });
    await expectSame('lab.*.cpu.system', { maxDataPoints, xFilesFactor: 0.7 });
  },
);

it('noNullPoints leaves out the same points and series', async () => {
  expect(await expectSame('lab.db1.net.*', { noNullPoints: 1 })).toHaveLength(2);
});

describe('the format', () => {
  const query = (format) =>
    new URLSearchParams([
      ...['lab.web2.cpu.*', 'alias(scale(lab.mixed.load.slow, 1e-7), \'a "b", c\')'].map((target) => [
        'target',
        target,
      ]),
      ...Object.entries({ format, from: FROM, until: UNTIL, tz: 'Europe/Paris' }),
    ]);
  const both = (format) =>
    Promise.all(
      Object.values(urls()).map(async (url) =>
        Buffer.from(await (await fetch(`${url}/render?${query(format)}`)).arrayBuffer()),
      ),
    );

  it.each(['csv', 'raw'])('%s is the same text', async (format) => {
    const [own, reference] = (await both(format)).map(String);
    expect(own).toContain('lab.web2.cpu.user,');
    expect(own).toBe(reference);
  });

  it.each(['pickle', 'msgpack'])('%s is the same to Python, floats and integers too', async (format) => {
    const script = `import sys, ${format}
for s in ${format}.loads(sys.stdin.buffer.read()): print([s[k] for k in "name pathExpression start end step values consolidationFunc".split()])`;
    const [own, reference] = (await both(format)).map((input) =>
      run('/usr/bin/python3', ['-c', script], { input }),
    );
    expect(own).toContain('None');
    expect(own).toBe(reference);
  });
});
