import { describe, expect, it } from 'vitest';
import { RuleChain } from '.';

const chainOf = (...rules) =>
  new RuleChain(rules.map(([action, target, pattern, into = '']) => ({ action, target, pattern, into })));

function run(chain, entry) {
  const names = ['origin', 'source', 'metric'].map((field, position) =>
    chain.apply(field, entry.split(' ')[position]),
  );
  return names.includes(undefined) ? undefined : names.join(' ');
}

describe('RuleChain', () => {
  it.each([
    ['discard drops a match', [['discard', 'metric', '^cpu']], 'p web cpu.user', undefined],
    ['discard looks at its target only', [['discard', 'metric', 'web']], 'p web cpu', 'p web cpu'],
    ['discard any needs one field to match', [['discard', 'any', 'web']], 'p web cpu', undefined],
    ['sieve keeps a match', [['sieve', 'source', '^w']], 'p web cpu', 'p web cpu'],
    ['sieve any needs all fields to match', [['sieve', 'any', 'p']], 'p web cpu', undefined],
    ['rewrite any reaches the origin', [['rewrite', 'any', 'p', 'P']], 'p app temp', 'P aPP temP'],
    [
      'a rule sees what an earlier one wrote',
      [
        ['rewrite', 'source', '_', '-'],
        ['discard', 'source', 'b-1'],
      ],
      'p web_1 x',
      undefined,
    ],
    [
      'a rule does not see what a later one writes',
      [
        ['discard', 'source', 'b-1'],
        ['rewrite', 'source', '_', '-'],
      ],
      'p web_1 x',
      'p web-1 x',
    ],
    [
      'an emptied name can be filled again',
      [
        ['rewrite', 'source', '.+', ''],
        ['rewrite', 'source', '^$', 'none'],
      ],
      'p web x',
      'p none x',
    ],
  ])('%s', (_, rules, entry, expected) => {
    expect(run(chainOf(...rules), entry)).toBe(expected);
  });

  it('stops rewrites that multiply a name', () => {
    const rules = Array(50).fill({ action: 'rewrite', target: 'metric', pattern: '', into: '0123456789' });
    expect(() => new RuleChain(rules, 1000).apply('metric', 'x')).toThrow(
      'filters[2] makes the metric "x" more than 1000 characters longer',
    );
  });

  it('warns of a doubled backslash only in a rule that matched nothing', () => {
    const chain = chainOf(
      ['discard', 'metric', 'a\\\\.b'],
      ['rewrite', 'metric', 'c:\\\\w', 'x'],
      ['discard', 'metric', 'rare'],
    );
    chain.apply('metric', 'a.b c:\\windows');
    expect(chain.warnings()).toEqual([expect.stringMatching(/^filters\[0\]\.pattern .*backslash/)]);
  });
});
