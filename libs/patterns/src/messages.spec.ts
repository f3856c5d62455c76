import fc from 'fast-check';
import { expect, it } from 'vitest';
import { patternNoise, SEED } from '../../../e2e/support/patterns';
import { LinePattern, parseNameFilter, Pattern, patternProblem } from '.';

const COMPILERS = [
  (source) => new Pattern(source),
  (source) => parseNameFilter(`regexp:${source}`),
  (source) => LinePattern.atStart(source),
];

it.each([
  ['^(?P<source>[^.]+)\\.(?P<metric>.+$', 'missing ): ^(?P<source>[^.]+)\\.(?P<metric>.+$'],
  ['(?P<source>', 'missing ): (?P<source>'],
  ['(?<a>é/ -\\x41\\Q.\\E))', 'unexpected ): (?<a>é/ -\\x41\\Q.\\E))'],
  ['(?P<a>x)[/-!]', 'invalid character class range: /-!'],
  ['(?P<a>x)[a-(]', 'invalid character class range: a-('],
  ['(?P<a>x)[a-\\(]', 'invalid character class range: a-\\('],
  ['(?P<a>x)**', 'bad repetition operator: **'],
  ['a\\p{Nothing}', 'invalid character class range: \\p{Nothing}'],
])('the error for %s quotes it as typed', (source, message) => {
  expect(COMPILERS.map((compile) => patternProblem(() => compile(source)))).toEqual(Array(3).fill(message));
});

it.each(['é-a', 'z-.', '\\]-!'])('the error for a glob quotes its range %s as typed', (range) => {
  expect(patternProblem(() => parseNameFilter(`glob:a.*[${range}]`))).toBe(
    `invalid character class range: ${range}`,
  );
});

it('no error quotes anything that was not typed', () => {
  const quotes = fc.sample(patternNoise, { seed: SEED, numRuns: 2000 }).flatMap((source) => {
    const quote = /: (.*)$/s.exec(patternProblem(() => new Pattern(source)) ?? '')?.[1];
    return quote === undefined ? [] : [{ source, quote }];
  });
  expect(quotes.length).toBeGreaterThan(500);
  expect(quotes.filter(({ source, quote }) => !source.includes(quote))).toEqual([]);
});

it('a pattern for the start of a name may end within \\Q', () => {
  const pattern = LinePattern.atStart('x|\\Qa.');
  expect(['a.b', 'ab', 'ba.', 'xy'].filter((name) => pattern.test(name))).toEqual(['a.b', 'xy']);
});
