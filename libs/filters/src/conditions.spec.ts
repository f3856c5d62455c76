import { isDeepStrictEqual } from 'node:util';
import { runToEnd } from '@metricat/base';
import { Catalog, perField, SnapshotBuilder, spansOf } from '@metricat/catalog';
import { Scratch } from '@metricat/patterns';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../e2e/support/patterns';
import { renamerFor, RuleTracer } from '.';

const FIELDS = ['origin', 'source', 'metric'];
const fieldsOf = (target) => (target === 'any' ? FIELDS : [target]);

/** The rules as the manual words them, on JavaScript's own expressions. */
function plainly(rules, listed) {
  const names = { ...listed };
  const holds = ({ target, pattern, negate }) =>
    fieldsOf(target).some((field) => RegExp(pattern).test(names[field])) !== negate;
  for (const { action, target, pattern, into, when } of rules) {
    if (when && !when.some((group) => group.every(holds))) continue;
    for (const field of fieldsOf(target)) {
      if (action === 'rewrite') names[field] = names[field].replace(RegExp(pattern, 'g'), into);
      else if (RegExp(pattern).test(names[field]) === (action === 'discard')) return null;
    }
  }
  return names;
}

function tracerOf(rules) {
  const tracer = new RuleTracer();
  runToEnd(tracer.compile(rules));
  return tracer;
}

/** As in a refresh, all series come in the same three spans. */
function renamerOf(rules) {
  const [{ renameSeries }, spans] = [renamerFor(rules), perField(() => new Scratch())];
  return (entry) => {
    const renamed = renameSeries(perField((field) => spans[field].assign(entry[field])));
    return {
      texts: renamed ? perField((field) => renamed[field].toString()) : null,
      key: renamed?.metricKey,
    };
  };
}

function wronglyRenamed(rules, listed) {
  const rename = renamerOf(rules);
  return listed.filter((entry) => !isDeepStrictEqual(rename(entry).texts, plainly(rules, entry)));
}

const name = fc.string({ unit: fc.constantFrom('a', 'b', 'é'), minLength: 1, maxLength: 3 });
const match = {
  target: fc.constantFrom('any', ...FIELDS),
  pattern: fc.constantFrom('a', '^b', 'é$', 'ab', '^.$'),
};
const groups = fc.array(
  fc.array(fc.record({ ...match, negate: fc.boolean() }), { minLength: 1, maxLength: 2 }),
  { minLength: 1, maxLength: 2 },
);
const rule = fc.record({
  ...match,
  action: fc.constantFrom('rewrite', 'rewrite', 'rewrite', 'discard', 'sieve'),
  into: name,
  when: fc.option(groups, { nil: undefined, freq: 2 }),
});
const entries = fc.array(fc.record({ origin: fc.constantFrom('a', 'b'), source: name, metric: name }), {
  maxLength: 30,
});

describe('rules with conditions', () => {
  it('give, in a snapshot and in a trace, what the plain reading gives, and keep each listed name', () => {
    fc.assert(
      fc.property(fc.array(rule, { maxLength: 5 }), entries, (rules, listed) => {
        const builder = new SnapshotBuilder({ ...renamerFor(rules), maxNameLength: 9999 });
        const locatorOf = ({ origin, source, metric }) => `${origin}/${source}/${metric}`;
        const outcomes = listed.map((entry) => builder.add(locatorOf(entry), entry));
        const catalog = runToEnd(
          Catalog.build([{ name: 'p', priority: 0, snapshot: builder.finish(0).snapshot }]),
        );
        const tracer = tracerOf(rules);
        for (const [n, entry] of listed.entries()) {
          const expected = plainly(rules, entry);
          expect(runToEnd(tracer.trace(entry)).entry).toEqual(expected);
          expect(outcomes[n]).toBe(expected ? 'kept' : 'discarded');
          if (expected) expect(catalog.locate(expected)[0].locators).toContain(locatorOf(entry));
        }
      }),
      { seed: SEED, numRuns: 400 },
    );
  });

  it('give the same for a fleet, most of whose series are spared the rules', () => {
    let spared = 0;
    const names = fc.uniqueArray(name, { minLength: 4, maxLength: 10 });
    fc.assert(
      fc.property(fc.array(rule, { minLength: 2, maxLength: 6 }), names, names, (some, sources, metrics) => {
        const rules = [...some, { action: 'sieve', target: 'origin', pattern: '', into: '', when: [[]] }];
        const rename = renamerOf(rules);
        const metricOfKey = new Map();
        for (const origin of ['a', 'b'])
          for (const entry of sources.flatMap((source) =>
            metrics.map((metric) => ({ origin, source, metric })),
          )) {
            const { texts, key } = rename(entry);
            expect(texts).toEqual(plainly(rules, entry));
            if (key === undefined) continue;
            const both = [entry.metric, texts.metric];
            expect(metricOfKey.get(key) ?? both).toEqual(both);
            metricOfKey.set(key, both);
            spared++;
          }
      }),
      { seed: SEED, numRuns: 400 },
    );
    expect(spared).toBeGreaterThan(5000);
  });

  it('give the same where metrics stop coming again, and where they start to again', () => {
    const when = [[{ target: 'metric', pattern: '[05]$', negate: false }]];
    const rules = [
      { action: 'rewrite', target: 'metric', pattern: '^m', into: 'metric.' },
      { action: 'rewrite', target: 'source', pattern: '$', into: '.round', when },
      { action: 'discard', target: 'metric', pattern: '7$', into: '' },
    ];
    const listed = Array.from({ length: 40_000 }, (_, n) => ({
      origin: 'o',
      source: `s${n >> 6}`,
      metric: `m${n < 30_000 ? n : n % 50}`,
    }));
    expect(wronglyRenamed(rules, listed)).toEqual([]);
  });

  it('give the same after so many sources that new ones are no longer remembered', () => {
    const when = [[{ target: 'source', pattern: '_old$', negate: false }]];
    const rules = [
      { action: 'rewrite', target: 'source', pattern: '_old$', into: '', when },
      { action: 'discard', target: 'source', pattern: '^test', into: '' },
    ];
    const sources = Array.from({ length: 17_000 }, (_, n) => (n < 16_500 ? `h${n}` : [`h${n}`, `h${n}_old`]));
    const listed = sources
      .flat()
      .flatMap((source) => ['cpu', 'load'].map((metric) => ({ origin: 'o', source, metric })));
    expect(wronglyRenamed(rules, listed)).toEqual([]);
  });

  it('are held to the growth limit together, not one by one', () => {
    const when = [[{ target: 'source', pattern: '', negate: false }]];
    const rules = Array(3).fill({ action: 'rewrite', target: 'metric', pattern: '$', into: 'xxxx', when });
    expect(() =>
      renamerFor(rules, 10).renameSeries(spansOf({ origin: 'o', source: 's', metric: 'm' })),
    ).toThrow('filters[2] makes the metric "m"');
  });
});
