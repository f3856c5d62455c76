import { counted, type Task } from '@metricat/base';
import { type Entry, type EntrySpans, spansOf } from '@metricat/catalog';
import { Memory } from './memory';
import type { Rule } from './rule';
import type { Step } from './rule-chain';
import { compileStages, type Stage } from './stages';

export interface EntryTrace {
  /** Null if a rule dropped it. */
  entry: Entry | null;
  /** In order, up to the one that drops it. */
  steps: Step[];
}

interface TracedStage extends Stage {
  /** By the field and the name that it was given. */
  known: Map<string, Step[]>;
  /** How many series have come this far, and for how many of them each group held. */
  reached: number;
  held: number[];
}

/** Runs rules in slices, and tells what each did. */
export class RuleTracer {
  private stages: TracedStage[] = [];

  *compile(rules: readonly Rule[], maxGrowth = Infinity): Task<void> {
    const stages = yield* compileStages(rules, maxGrowth, new Memory());
    this.stages = stages.map((stage) => ({ ...stage, known: new Map(), reached: 0, held: [] }));
  }

  /** Throws a RewriteGrowthError. */
  *trace(mapped: Entry): Task<EntryTrace> {
    const [entry, steps] = [{ ...mapped }, Array<Step>()];
    for (const stage of this.stages) {
      const group = stage.groups && (yield* this.firstGroupThatHolds(stage, spansOf(entry)));
      if (group === -1) continue;
      for (const step of yield* this.stepsIn(stage, entry, mapped)) {
        steps.push(group === undefined ? step : { ...step, group });
        if (step.after === null) return { entry: null, steps };
        entry[step.field] = step.after;
      }
    }
    return { entry, steps };
  }

  /** For each rule with conditions, by its position: the number of series for which each group held. */
  groupCounts(): Map<number, number[]> {
    return new Map(
      this.stages.flatMap(({ position, groups, held }) =>
        groups ? [[position, groups.map((_, group) => held[group] ?? 0)]] : [],
      ),
    );
  }

  warnings(): string[] {
    return this.stages.flatMap(({ position, groups = [], chain, reached, held }) => [
      ...chain.warnings(),
      ...groups.flatMap((_, group) => {
        const count = held[group] ?? 0;
        if (reached === 0 || (count > 0 && count < reached)) return [];
        const verdict = count === 0 ? 'never' : 'always';
        return `filters[${position}].when[${group}] is ${verdict} true for the ${counted(reached, 'series', 'series')} that reached it`;
      }),
    ]);
  }

  /** Or -1. The later ones are judged too, for the counts. */
  private *firstGroupThatHolds(stage: TracedStage, names: EntrySpans): Task<number> {
    const verdicts: boolean[] = [];
    for (const tests of stage.groups ?? []) {
      let holds = true;
      for (const test of tests) {
        holds &&= test.holdsFor(names);
        yield;
      }
      verdicts.push(holds);
    }
    stage.reached++;
    stage.held = verdicts.map((holds, group) => (stage.held[group] ?? 0) + Number(holds));
    return verdicts.indexOf(true);
  }

  private *stepsIn({ chain, known }: TracedStage, names: Entry, mapped: Entry): Task<Step[]> {
    const lists: Step[][] = [];
    for (const field of chain.fields) {
      const key = `${field} ${names[field]}`;
      const steps = known.get(key) ?? (yield* chain.stepsOf(field, names[field], mapped[field]));
      known.set(key, steps);
      lists.push(steps);
    }
    return lists.flat().sort((a, b) => a.rule - b.rule);
  }
}
