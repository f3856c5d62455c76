import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../e2e/support/patterns';
import { parseNameFilter, passesFilter, PatternError } from '.';

describe('a name filter', () => {
  it.each([
    ['cpu', 'cpu', true],
    ['cpu', 'CPU', false],
    ['cpu*', 'cpu.user', false],
    ['glob:CPU.*', 'cpu.user', true],
    ['glob:cpu', 'cpu.user', false],
    ['glob:*read', 'disk/sda/read', true],
    ['glob:*read', 'reads', false],
    ['glob:*', 'anything', true],
    ['glob:', 'anything', false],
    ['glob:db?', 'db😀', true],
    ['glob:db?', 'db10', false],
    ['glob:web[2-9]', 'web2', true],
    ['glob:web[^2]', 'web2', false],
    ['glob:[a\\]-]', ']', true],
    ['glob:a\\*', 'a*', true],
    ['glob:a\\*', 'ab', false],
    ['glob:a.\\*', 'a.*b', false],
    ['glob:a$', 'a$', true],
    ['glob:(a|b)+', '(a|b)+', true],
    ['glob:É*', 'été', true],
    ['regexp:user|locks', 'pg.locks', true],
    ['regexp:^load', 'Load', false],
  ])('%s on %s is %s', (filter, name, expected) => {
    expect(passesFilter(parseNameFilter(filter), name)).toBe(expected);
  });

  it.each(['glob:[a', 'glob:[]', 'glob:a\\', 'glob:[z-a]', 'regexp:('])('%s is refused', (filter) => {
    expect(() => parseNameFilter(filter)).toThrow(PatternError);
  });
});

describe('any glob', () => {
  const textOf = (characters, maxLength) => fc.string({ unit: fc.constantFrom(...characters), maxLength });

  function matchesByDefinition([first, ...glob], name) {
    if (first === undefined) return name.length === 0;
    if (first === '*')
      return (
        matchesByDefinition(glob, name) ||
        (name.length > 0 && matchesByDefinition([first, ...glob], name.slice(1)))
      );
    const isSame = name.length > 0 && (first === '?' || first.toLowerCase() === name[0].toLowerCase());
    return isSame && matchesByDefinition(glob, name.slice(1));
  }

  it('matches as its definition says', () => {
    const property = fc.property(textOf('**?aA.$/😀', 5), textOf('aA.$/😀', 4), (glob, name) => {
      expect(passesFilter(parseNameFilter(`glob:${glob}`), name)).toBe(
        matchesByDefinition([...glob], [...name]),
      );
    });
    fc.assert(property, { seed: SEED, numRuns: 3000 });
  });

  it('gives an answer or a typed error', () => {
    const property = fc.property(textOf('*?[]^-\\a:{(\n\0\ud800é', 10), (glob) => {
      try {
        expect(passesFilter(parseNameFilter(`glob:${glob}`), 'a-é')).toBeTypeOf('boolean');
      } catch (error) {
        expect(error).toBeInstanceOf(PatternError);
      }
    });
    fc.assert(property, { seed: SEED, numRuns: 3000 });
  });
});
