import { Catalog, listSeries, detailedSeriesAt } from '@metricat/catalog';
import { runToEnd } from '@metricat/base';
import { connectorNamed, PlainNames } from '@metricat/connectors';
import { RuleTracer } from '@metricat/filters';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SEED } from '../../../../../e2e/support/patterns';
import { Intake } from './intake';

const oneOf = (text) => fc.constantFrom(...text.split(' '));
const node = fc.oneof(
  { weight: 12, arbitrary: oneOf('a b ab a_b load memory-used x;host=h') },
  oneOf('é \t  aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa'),
);
const name = fc.array(node, { minLength: 1, maxLength: 4 }).map((nodes) => nodes.join('.'));
/** As a real listing has them: the same endings under one beginning after another. */
const tree = fc
  .tuple(fc.array(name, { maxLength: 4 }), fc.array(name, { maxLength: 3 }))
  .map(([beginnings, endings]) => beginnings.flatMap((start) => endings.map((end) => `${start}.${end}`)));
const test = {
  target: oneOf('source metric any'),
  pattern: oneOf(String.raw`a ^b _ \.(\w+)$ (?i)A x* ^(.+)\.(.+) é`),
};
const rule = fc.record(
  {
    action: oneOf('rewrite rewrite rewrite discard sieve'),
    ...test,
    into: oneOf(' . $1 $2.$1 é $0$0'),
    when: fc.record({ ...test, negate: fc.boolean() }).map((condition) => [[condition]]),
  },
  { requiredKeys: ['action', 'target', 'pattern', 'into'] },
);
const settings = fc.record(
  {
    url: fc.constant('http://127.0.0.1'),
    pattern: oneOf(
      String.raw`^(?P<source>[^.]+)\.(?P<metric>.+)$ (?P<metric>.+?)\.(?P<source>\w+) ^\w+\.(?P<source>\w+)\.(?P<metric>.+) (?P<source>\w+)\.\w+\.(?P<metric>[^.]+)$ (?P<metric>(?P<source>[^.]+).*) ^(?:a\.(?P<source>b)|(?P<source>ab))?(?P<metric>.*)`,
    ),
    layout: fc.constant('collectd'),
    source_tags: fc.constant(['host']),
  },
  { requiredKeys: ['url', 'pattern'] },
);

const limits = { name_length: 30, rewrite_growth: 9999 };
const context = {
  origin: 'p',
  bounds: { bytes: { limit: 1, name: '' } },
  signal: new AbortController().signal,
};
const isValid = (text) => text !== '' && text.length <= limits.name_length && !/\p{Cc}/u.test(text);

it('the spans of a refresh give the entries, names and details that strings give', () => {
  let entries = 0;
  fc.assert(
    fc.property(
      settings,
      fc.array(rule, { maxLength: 3 }),
      fc.array(fc.oneof(fc.array(name), tree), { maxLength: 5 }),
      (settings, filters, batches) => {
        const backend = connectorNamed('graphite').open(settings, {
          ...context,
          connections: { agentsFor: () => ({}) },
        });
        const intake = new Intake({ connection: { settings }, filters, limits }, backend, { most: Infinity });
        for (const listed of batches.flat())
          intake.add({ names: PlainNames.scan(Buffer.from(`${JSON.stringify(listed)}]   `), 0) ?? [listed] });
        const snapshot = intake.finish();
        const asStrings = new Intake({ connection: { settings }, filters, limits }, backend, {
          most: Infinity,
        });
        for (const names of batches) asStrings.add({ names });
        expect([snapshot.checksum, intake.report]).toEqual([asStrings.finish().checksum, asStrings.report]);
        const catalog = runToEnd(Catalog.build([{ name: 'p', priority: 0, snapshot }]));
        const { runs } = runToEnd(listSeries(catalog, { offset: 0, limit: Infinity }));
        const found = runs.flatMap(({ pair, metrics }) =>
          Array.from(metrics, (id) => detailedSeriesAt(catalog, pair, id)),
        );

        const tracer = new RuleTracer();
        runToEnd(tracer.compile(filters));
        const right = {};
        for (const listed of new Set(batches.flat())) {
          const mapped = listed.length <= 4 * limits.name_length && backend.map(listed);
          const entry = mapped && runToEnd(tracer.trace(mapped)).entry;
          if (!entry || !Object.values(entry).every(isValid)) continue;
          const help = backend.describe(listed, mapped)?.help ?? null;
          (right[[entry.origin, entry.source, entry.metric].join('\n')] ??= { help, names: [] }).names.push(
            listed,
          );
        }
        const keyed = found.map(({ origin, source, metric, help, names }) => [
          [origin, source, metric].join('\n'),
          { help, names },
        ]);
        expect(Object.fromEntries(keyed)).toEqual(right);
        expect(intake.report.counts.listed).toBe(batches.flat().length);
        entries += found.length;
      },
    ),
    { seed: SEED, numRuns: 500 },
  );
  expect(entries).toBeGreaterThan(1000);
});
