import { describe, expect, it } from 'vitest';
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
