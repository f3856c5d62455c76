import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  anyPattern,
  anyText,
  patternNoise,
  SEED,
  simplePattern,
  template,
} from '../../../e2e/support/patterns';
import { Pattern, PatternError, patternProblem, patternSlips, Replacement, templateSlips } from '.';
import { nativeEngine } from './native-engine';
import { tokenize } from './tokens';

const replace = (source, into, text, options?) =>
  new Replacement(new Pattern(source, options), into).apply(text) ?? text;
const isValid = (source) => patternProblem(() => new Pattern(source)) === undefined;

describe.each([{ re2Only: true }, { re2Only: false }])('Go semantics, with %o', (options) => {
  it.each([
    ['$2.$1', '<user.cpu>'],
    ['${1}_x', '<cpu_x>'],
    ['$1_x', '<>'],
    ['$1x$2', '<user>'],
    ['$0!', '<cpu-user!>'],
    ['$$1', '<$1>'],
    ['$9-', '<->'],
    ['$a/${b}', '<cpu/user>'],
    ['$', '<$>'],
    ['${1', '<${1>'],
    ['${}', '<${}>'],
    ["$&$`$'", "<$&$`$'>"],
    ['\\1', '<\\1>'],
    ['$01-', '<->'],
    ['$1é-', '<->'],
  ])('expands the template %s', (into, expected) => {
    expect(replace('(?P<a>\\w+)-(?<b>\\w+)', into, '<cpu-user>', options)).toBe(expected);
  });

  it.each([
    ['_', '.', 'a_b_c', 'a.b.c'],
    ['a*', '-', 'baac', '-b-c-'],
    ['(.*)', 'x.$1', 'cpu', 'x.cpu'],
    ['', '-', 'é😀', '-é-😀-'],
    ['^a', 'b', 'aaa', 'baa'],
    ['^(a)?(b)', '[$1|$2]', 'b', '[|b]'],
    ['(?P<n>a)|(?P<n>b)', '<$n>', 'ab', '<a><b>'],
    ['\\b\\w+\\b', '<$0>', 'café x', '<caf>é <x>'],
    ['\\B', '-', 'aéb', 'aéb'],
    ['\\A\\Qa.b/c+\\E\\z', 'quoted', 'a.b/c+', 'quoted'],
    ['\\Q\\u0041(?<x>', '!', '\\u0041(?<x>', '!'],
    ['[(?<]', '-', 'P(?<', 'P---'],
    ['(?U)^.+/', '', 'a/b/c', 'b/c'],
    ['\\p{Greek}+|[[:digit:]]', '#', 'αβ1', '##'],
    ['(?i)CPU', 'x', 'cpu', 'x'],
    ['a{,2}', 'x', 'a{,2}', 'x'],
    ['.', 'x', '\r\u2028\n', 'xx\n'],
  ])('replaces %s with %s in %j', (source, into, text, expected) => {
    expect(replace(source, into, text, options)).toBe(expected);
  });
});

describe('a bad pattern', () => {
  it.each([
    ['(', 'missing )'],
    ['a)', 'unexpected )'],
    ['[a', 'missing closing ]'],
    ['a(?=b)', 'look-ahead'],
    ['(a)\\1', 'invalid escape sequence: \\1'],
    ['\\u0041', 'invalid escape sequence: \\u'],
    ['[\\cA]', 'invalid escape sequence: \\c'],
    ['\\C', 'invalid escape sequence: \\C'],
    ['a**', 'repetition'],
    ['a{1001}', 'repetition'],
    ['(?P<a-b>x)', 'invalid named group'],
  ])('%s is refused: %s', (source, reason) => {
    expect(patternProblem(() => new Pattern(source))).toContain(reason);
  });

  it('never gives another kind of error', () => {
    const outcomes = fc.sample(patternNoise, { seed: SEED, numRuns: 5000 }).map(isValid);
    expect(new Set(outcomes)).toEqual(new Set([true, false]));
    expect(() => new Pattern('\\')).toThrow(PatternError);
  });
});

describe('the native engine', () => {
  const limitOf = (source) => nativeEngine(tokenize(source))?.maxTextLength ?? 0;

  it.each([
    ['simple', simplePattern, 1000],
    ['arbitrary', anyPattern, 300],
  ])('agrees with RE2 on %s patterns', (_, patterns, atLeast) => {
    let nativeCases = 0;
    const agrees = fc.property(
      patterns.filter(isValid),
      template,
      fc.array(anyText, { minLength: 5 }),
      (source, into, texts) => {
        if (limitOf(source) > 0) nativeCases++;
        const [quick, plain] = [new Pattern(source), new Pattern(source, { re2Only: true })];
        const seenBy = (pattern, text) => [
          pattern.test(text),
          [...(pattern.find(text) ?? [])],
          new Replacement(pattern, into).apply(text),
        ];
        for (const text of texts) expect(seenBy(quick, text)).toEqual(seenBy(plain, text));
      },
    );
    fc.assert(agrees, { seed: SEED, numRuns: 2500 });
    expect(nativeCases).toBeGreaterThan(atLeast);
  });

  it.each(['(a+)+$', '(a|aa)*b', '(?i)a', '\\pL', 'a*a*a*a*a*b', '(a?)?'])('is not given %s', (source) => {
    expect(limitOf(source)).toBe(0);
  });

  it('gets long texts only for patterns that cannot backtrack much', () => {
    expect(limitOf('^(?P<source>[^.]+)\\.(?P<metric>.+)')).toBe(4096);
    expect(limitOf('^(.+)\\.(?:derive|gauge)\\.(.+)')).toBeLessThan(256);
    expect(limitOf('^(.+)\\.(?:derive|gauge)\\.(.+)')).toBeGreaterThan(60);
  });

  it('leaves a pattern that would backtrack for ever to RE2', () => {
    expect(new Pattern('^(a+)+$').test(`${'a'.repeat(4000)}!`)).toBe(false);
  });
});

describe('slips', () => {
  it('are found in patterns', () => {
    expect(patternSlips('a\\\\.b')).toEqual([expect.stringContaining('doubled backslash')]);
    expect(patternSlips('"^a"')).toEqual([expect.stringContaining('quote marks')]);
    expect(patternSlips('^a\\.b"')).toEqual([]);
  });

  it('are found in templates', () => {
    const slipsOf = (into) => templateSlips(new Replacement(new Pattern('(a)(?P<host>b)'), into));
    expect(slipsOf('$1_x')).toEqual([expect.stringContaining('write ${1}_x')]);
    expect(slipsOf('$host_x')).toEqual([expect.stringContaining('write ${host}_x')]);
    expect(slipsOf('$3')).toEqual(['$3 names no group of the pattern, so it expands to nothing']);
    expect(slipsOf('${1}_x$host$$')).toEqual([]);
  });
});

it('any template is expanded, with no text but its own and the match', () => {
  const pattern = new Pattern('^(?P<n>Z)(Y)?$');
  const property = fc.property(fc.string({ unit: fc.constantFrom(...'$${}012n_é\\😀') }), (template) => {
    const expanded = new Replacement(pattern, template).apply('Z');
    expect([...expanded].filter((character) => character !== 'Z' && !template.includes(character))).toEqual(
      [],
    );
    expect(new Replacement(pattern, template.split('$').join('$$')).apply('Z')).toBe(template);
  });
  fc.assert(property, { seed: SEED, numRuns: 3000 });
});
