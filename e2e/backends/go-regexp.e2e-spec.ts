import { Pattern, patternProblem, Replacement } from '@metricat/patterns';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { anyPattern, anyText, patternNoise, SEED, simplePattern, template } from '../support/patterns';
import { temporaryFolder } from '../support/processes';
import { run } from './support/servers';

function replace([source, into, text]) {
  if (patternProblem(() => new Pattern(source))) return null;
  return new Replacement(new Pattern(source), into).apply(text) ?? text;
}

describe("Go's regexp package", () => {
  it.each([
    ['simple', simplePattern],
    ['arbitrary', anyPattern],
    ['malformed', patternNoise],
  ])('accepts and rewrites as we do, for %s patterns', (_, patterns) => {
    const cases = fc.sample(
      fc.tuple(
        patterns,
        template.map((text) => `<${text}>`),
        anyText,
      ),
      { seed: SEED, numRuns: 6000 },
    );
    const env = { ...process.env, GOCACHE: temporaryFolder(), GOTOOLCHAIN: 'local', GOPROXY: 'off' };
    const byGo = JSON.parse(
      run('go', ['run', 'e2e/backends/support/replace.go'], { input: JSON.stringify(cases), env }),
    );
    const disagreements = cases
      .map((item, n) => ({ item, ours: replace(item), go: byGo[n] }))
      .filter(({ ours, go }) => ours !== go);
    expect(disagreements.slice(0, 10)).toEqual([]);
    expect(byGo.filter((result) => result !== null).length).toBeGreaterThan(1000);
  });
});
