import { escapedForPattern } from '@metricat/base';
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

function foundBy(source, name) {
  const span = Span.of(name);
  const engine = new Pattern(source).byteEngineFor(span);
  return engine.find(span) ? [...engine.captures.subarray(0, 2)] : undefined;
}

it('finds a text of any length and punctuation where indexOf does, also at either end', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab\'"`${}*/;\\'), minLength: 1, maxLength: 11 });
  fc.assert(
    fc.property(text, text, text, fc.nat(), (before, wanted, after, position) => {
      const at = position % wanted.length;
      const nearly = `${wanted.slice(0, at)}z${wanted.slice(at + 1)}`;
      const source = escapedForPattern(wanted);
      for (const name of [
        before + nearly + wanted + after,
        before + nearly,
        wanted + after,
        before + wanted,
      ]) {
        const from = (start) => (start < 0 ? undefined : [start, start + wanted.length]);
        expect(foundBy(source, name)).toEqual(from(name.indexOf(wanted)));
        expect(foundBy(`^${source}`, name)).toEqual(from(name.startsWith(wanted) ? 0 : -1));
        expect(foundBy(`${source}$`, name)).toEqual(
          from(name.endsWith(wanted) ? name.length - wanted.length : -1),
        );
      }
    }),
    { seed: SEED, numRuns: 200 },
  );
});

it.each([
  ['classes', `^${'[ab]'.repeat(490)}$`, 'ab'.repeat(245)],
  ['nested groups', `^${'('.repeat(240)}a${')'.repeat(240)}$`, 'a'],
  ['branches', `^(?:${'[ab]x|'.repeat(160)}c)$`, 'c'],
])('takes the most %s that a pattern with a shortcut can have', (_, source, name) => {
  expect([foundBy(source, name), foundBy(source, `${name}!`)]).toEqual([[0, name.length], undefined]);
});
