import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../../e2e/support/patterns';
import { ExpressionError } from '../errors';
import { parseTarget } from './parse';

const LIMITS = { graphite_target_length: 100_000, graphite_nesting: 64 };

function shapeOf(expression) {
  if (expression.kind !== 'call')
    return expression.kind === 'path' ? { path: expression.pattern } : expression.value;
  const keywords = Object.fromEntries(
    Array.from(expression.keywords, ([name, value]) => [name, shapeOf(value)]),
  );
  return { call: expression.name, args: expression.args.map(shapeOf), keywords };
}

describe('parseTarget', () => {
  it.each([
    ['10.0.0.1', { path: '10.0.0.1' }],
    ['5', { path: '5' }],
    ['a\\(b\\)\\,c.é', { path: 'a(b),c.é' }],
    ['a.{b,{c,d}}.e', { path: 'a.{b,{c,d}}.e' }],
    [
      'f(true.x, 1.2.3, 1e3, none)',
      { call: 'f', args: [{ path: 'true.x' }, { path: '1.2.3' }, 1000, null], keywords: {} },
    ],
  ])('reads %s', (target, shape) => {
    expect(shapeOf(parseTarget(target, LIMITS))).toEqual(shape);
  });

  it.each([
    ['f(a))', 'expected the end, but found ")", at character 5'],
    ['f(a,)', 'expected a path or a function, but found ")", at character 5'],
    ['f(a, "b)', 'this " is never closed, at character 6'],
    ['a.{b,c', 'this { is never closed, at character 3'],
    ['f(x=1, 2)', 'cannot follow one with a name, at character 8'],
    ['f(x=1, x=2)', 'x is given twice'],
    ['a|b', 'expected a function after "|"'],
    ['f('.repeat(50_000), 'limits.graphite_nesting'],
  ])('refuses target %#, with the place', (target, message) => {
    expect(() => parseTarget(target, LIMITS)).toThrow(message);
  });

  const space = fc.constantFrom('', '', ' ');
  const spelled = (arbitrary, shape, spell = String) =>
    arbitrary.map((value) => ({ shape: shape(value), text: spell(value) }));
  const path = spelled(fc.stringMatching(/^[a-d1*]{1,3}\.(\{a,b\}|[\w:?-]{1,4})x$/), (path) => ({ path }));
  const literal = fc.oneof(
    spelled(
      fc.oneof(
        fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
        fc.boolean(),
      ),
      (value) => value,
    ),
    spelled(fc.stringMatching(/^[ -!#-[\]-~]*$/), String, (text) => `"${text}"`),
  );
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof({ maxDepth: 4 }, path, tie('call')),
    call: fc
      .tuple(
        fc.stringMatching(/^[a-z]\w{0,5}$/),
        tie('expression'),
        fc.array(fc.oneof(literal, tie('expression')), { maxLength: 2 }),
        fc.option(literal),
        fc.boolean(),
        space,
      )
      .map(([name, first, rest, keyword, isPiped, gap]) => {
        const texts = [...(isPiped ? [] : [first]), ...rest]
          .map(({ text }) => text)
          .concat(keyword ? `key${gap}=${gap}${keyword.text}` : []);
        return {
          shape: {
            call: name,
            args: [first, ...rest].map(({ shape }) => shape),
            keywords: keyword ? { key: keyword.shape } : {},
          },
          text: `${isPiped ? `${first.text}${gap}|${gap}` : ''}${name}(${gap}${texts.join(`${gap},${gap}`)}${gap})`,
        };
      }),
  }));

  it('reads back any expression, however it is piped and spaced', () => {
    const property = fc.property(
      expression,
      ({ shape, text }) => void expect(shapeOf(parseTarget(text, LIMITS))).toEqual(shape),
    );
    fc.assert(property, { seed: SEED, numRuns: 1000 });
  });

  it('reads any damaged expression, or refuses it with a place', () => {
    const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...'(){},."\'\\|= \n\0é😀', '', 'none', '-'));
    let refused = 0;
    const property = fc.property(
      expression,
      fc.array(edit, { minLength: 1, maxLength: 4 }),
      ({ text }, edits) => {
        const damaged = edits.reduce(
          (text, [at, cut, put]) =>
            text.slice(0, at % (text.length || 1)) + put + text.slice((at % (text.length || 1)) + cut),
          text,
        );
        try {
          parseTarget(damaged, LIMITS);
        } catch (error) {
          expect(error).toBeInstanceOf(ExpressionError);
          expect(Number(/at character (\d+)/.exec(error.message)[1])).toBeLessThanOrEqual(damaged.length + 1);
          refused++;
        }
      },
    );
    fc.assert(property, { seed: SEED, numRuns: 3000 });
    expect(refused).toBeGreaterThan(1000);
  });
});
