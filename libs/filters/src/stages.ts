import type { Task } from '@metricat/base';
import { type EntrySpans, type Field, ofField } from '@metricat/catalog';
import { Pattern, Span } from '@metricat/patterns';
import type { Memory } from './memory';
import { type Condition, fieldsOf, type Rule } from './rule';
import { RuleChain } from './rule-chain';
import type { OnTurn } from './series-memory';

const MATCH = new Span();

/** A condition, compiled. */
export class Test {
  private readonly checks: { field: Field; matches: (name: Span, hint: Span) => Span | undefined }[];
  private readonly negate: boolean;

  constructor({ target, pattern, negate }: Condition, memory: Memory) {
    const compiled = new Pattern(pattern);
    this.checks = fieldsOf(target).map((field) => ({
      field,
      matches: memory.of(field, (name) =>
        (compiled.byteEngineFor(name)?.find(name) ?? compiled.test(name.toString())) ? MATCH : undefined,
      ),
    }));
    this.negate = negate;
  }

  holdsFor(names: EntrySpans, onTurn?: OnTurn): boolean {
    for (const { field, matches } of this.checks) {
      const name = ofField(names, field);
      const isMatch = matches(name, name) !== undefined;
      onTurn?.(isMatch ? 1 : 0);
      if (isMatch) return !this.negate;
    }
    return this.negate;
  }
}

/** One rule that has conditions, or all the rules between two such. */
export interface Stage {
  /** Of its first rule. */
  position: number;
  groups: Test[][] | undefined;
  chain: RuleChain;
}

export function* compileStages(rules: readonly Rule[], maxGrowth: number, memory: Memory): Task<Stage[]> {
  const stages: Stage[] = [];
  for (const [position, rule] of rules.entries()) {
    let stage = stages.at(-1);
    if (!stage || stage.groups || rule.when) {
      const groups = rule.when && (yield* compileGroups(rule.when, memory));
      stages.push((stage = { position, groups, chain: new RuleChain([], maxGrowth, position) }));
    }
    yield* stage.chain.append([rule]);
  }
  return stages;
}

function* compileGroups(when: Condition[][], memory: Memory): Task<Test[][]> {
  const groups: Test[][] = [];
  for (const conditions of when) {
    const tests: Test[] = [];
    for (const condition of conditions) {
      tests.push(new Test(condition, memory));
      yield;
    }
    groups.push(tests);
  }
  return groups;
}
