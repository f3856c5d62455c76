import { Pattern } from '@metricat/patterns';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../../e2e/support/patterns';
import { cut, matchersFor, valuesWithin } from './label-range';
import { formatSeries, isSelector, narrowed, parseSeries } from './selector';

const text = (minLength) =>
  fc.string({ unit: fc.constantFrom(...'ab_.,{}="\\\n é😀\uffee'), minLength, maxLength: 5 });

describe('a series name', () => {
  it.each([
    [{ __name__: 'up' }, 'up'],
    [{ job: 'node', __name__: 'a:b', env: 'x"y', none: '' }, 'a:b{env="x\\"y",job="node"}'],
    [{ __name__: 'app.load', 'k8s.pod': 'x' }, '{"app.load","k8s.pod"="x"}'],
  ])('for %j is %s', (labels, name) => {
    expect(formatSeries(labels)).toBe(name);
  });

  it('reads back as its labels', () => {
    const property = fc.property(
      text(1),
      fc.dictionary(text(1), text(1), { noNullPrototype: true }),
      (name, others) => {
        const labels = { ...others, __name__: name };
        expect(parseSeries(formatSeries(labels))).toEqual(labels);
      },
    );
    fc.assert(property, { seed: SEED, numRuns: 2000 });
  });

  it.each(['', 'a b', 'a{b}c', 'a{b="\\x"}', 'a{b="c"'])('is not %j', (name) => {
    expect(parseSeries(name)).toBeUndefined();
  });
});

describe('a selector', () => {
  it.each([
    ['up', '{__name__="up",x="y"}'],
    [` up { a!~'}', b="\\"" , } `, `{__name__="up",a!~'}', b="\\"",x="y"}`],
    ['{"app.load"}', '{"app.load",x="y"}'],
  ])('%s can be narrowed', (selector, expected) => {
    expect([isSelector(selector), narrowed(selector, ['x="y"'])]).toEqual([true, expected]);
  });

  it.each(['', '{}', 'rate(up[5m])', 'up or down', '{a="b"} or {c="d"}', '{a=b}'])(
    'is not %j',
    (selector) => {
      expect(isSelector(selector)).toBe(false);
    },
  );
});

it('the pieces of a range take each value once, known or not', () => {
  const passes = (matcher, value) => {
    const [, operator, quoted] = /^x(=~|!~)(.*)$/.exec(matcher);
    return new Pattern(`^(?:${JSON.parse(quoted)})$`).test(value) === (operator === '=~');
  };
  const property = fc.property(fc.array(text(0)), text(0), (known, other) => {
    const pieces = cut({}, valuesWithin({}, known), 2);
    for (const value of [other, ...known]) {
      const taking = pieces.filter((piece) =>
        matchersFor('x', piece).every((matcher) => passes(matcher, value)),
      );
      expect(taking).toHaveLength(1);
      expect(valuesWithin(taking[0], [value])).toEqual([value]);
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 150 });
});
