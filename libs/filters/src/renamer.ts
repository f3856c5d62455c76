import { runToEnd } from '@metricat/base';
import { type EntrySpans, ofField, type Renaming } from '@metricat/catalog';
import { Memory } from './memory';
import type { Rule } from './rule';
import { RuleChain } from './rule-chain';
import { type OnTurn, SeriesMemory } from './series-memory';
import { compileStages, type Test } from './stages';

/** A provider's rules, as a snapshot's builder takes them. */
export interface Renamer extends Renaming {
  /** Likely mistakes in the rules, judged by the names seen so far. */
  warnings(): string[];
}

function holds(groups: Test[][], names: EntrySpans, onTurn: OnTurn): boolean {
  for (const tests of groups) {
    let held = 0;
    while (held < tests.length && tests[held]?.holdsFor(names, onTurn)) held++;
    if (held === tests.length) return true;
  }
  return false;
}

/** A condition ties one name to the others, so the rules are given whole series. */
function bySeries(rules: readonly Rule[], maxGrowth: number): Renamer {
  const memory = new Memory();
  const stages = runToEnd(compileStages(rules, maxGrowth, memory)).map(({ groups, chain }) => ({
    groups,
    chain,
    changes: chain.fields.map((field) => ({
      field,
      apply: memory.of(field, (name, original) => chain.applyToSpan(field, name, original)),
    })),
  }));
  const series = new SeriesMemory((listed, onTurn) => {
    const names = { origin: listed.origin, source: listed.source, metric: listed.metric };
    // A test gives the turns 0 and 1. Each place at which a series can be dropped has a number above them.
    let exit = 2;
    for (const { groups, changes } of stages) {
      if (groups && !holds(groups, names, onTurn)) continue;
      for (const { field, apply } of changes) {
        const name = apply(ofField(names, field), ofField(listed, field));
        if (!name) {
          onTurn(exit);
          return undefined;
        }
        exit++;
        if (field === 'metric') names.metric = name;
        else if (field === 'source') names.source = name;
        else names.origin = name;
      }
    }
    return names;
  }, memory);
  return {
    renameSeries: (listed) => series.rename(listed),
    warnings: () => stages.flatMap(({ chain }) => chain.warnings()),
  };
}

/** Its functions throw a RewriteGrowthError. */
export function renamerFor(rules: readonly Rule[], maxGrowth = Infinity): Renamer {
  if (rules.some(({ when }) => when)) return bySeries(rules, maxGrowth);
  const chain = new RuleChain(rules, maxGrowth);
  return { rename: (field, name) => chain.applyToSpan(field, name), warnings: () => chain.warnings() };
}
