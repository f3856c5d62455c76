import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SEED, simplePattern, template } from '../../../e2e/support/patterns';
import { Pattern } from './pattern';
import { patternProblem } from './pattern.error';
import { Replacement } from './replacement';
import { Scratch, Span } from './span';

const plainName = fc.string({ unit: fc.constantFrom(...'aaabbc1_./- ]'), maxLength: 14 });

it('matches and replaces in a span just as RE2 does in its text, whatever lies around it', () => {
  const seen = { compared: 0, matched: 0 };
  fc.assert(
    fc.property(simplePattern, template, fc.array(plainName, { minLength: 6 }), (source, into, names) => {
      if (patternProblem(() => new Pattern(source))) return;
      const [pattern, reference] = [new Pattern(source), new Pattern(source, { re2Only: true })];
      for (const name of names) {
        const span = new Span().pointInto(Span.of(`ab${name}ba`), 2, 2 + name.length);
        const engine = pattern.byteEngineFor(span);
        if (!engine) continue;
        seen.compared++;
        const match = reference.find(name);
        expect(engine.find(span)).toBe(match !== null);
        if (!match) continue;
        seen.matched++;
        const groups = pattern.groupNames.map((_, n) => [...engine.captures.subarray(2 * n, 2 * n + 2)]);
        expect(
          groups.map(([start, end]) => (start < 0 ? undefined : name.slice(start - 2, end - 2))),
        ).toEqual([...match]);
        const result = new Scratch();
        new Replacement(pattern, into).applyToSpan(engine, span, result, Infinity);
        expect(result.toString()).toBe(new Replacement(reference, into).apply(name));
      }
    }),
    { seed: SEED, numRuns: 1500 },
  );
  expect([seen.compared > 4000, seen.matched > 1000, seen.compared > seen.matched + 1000]).toEqual([
    true,
    true,
    true,
  ]);
});

it.each(['zürich', 'a\nb', 'a\x7f', 'a'.repeat(5000)])(
  'leaves to strings a text that is not plain and short (%#)',
  (text) => {
    expect(new Pattern('a').byteEngineFor(Span.of(text))).toBeUndefined();
  },
);
