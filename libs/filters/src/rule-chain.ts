import type { Field } from '@metricat/catalog';
import { Pattern, patternSlips, Replacement, templateSlips } from '@metricat/patterns';
import type { Action, Rule } from './rule';

/** Rewrites can multiply a name's length rule after rule. */
export class RewriteGrowthError extends Error {
  override readonly name = 'RewriteGrowthError';
}

interface Step {
  position: number;
  action: Action;
  replacement: Replacement;
  hasMatched: boolean;
}

/**
 * A provider's rules, compiled. No rule looks at two fields together (`any` is the same rule on each
 * of the three), so the chain runs on one name at a time and its result can be reused for that name.
 */
export class RuleChain {
  private readonly steps: Step[] = [];
  private readonly stepsByField: Record<Field, Step[]> = { origin: [], source: [], metric: [] };

  constructor(
    rules: readonly Rule[],
    private readonly maxGrowth = Infinity,
  ) {
    for (const [position, { action, target, pattern, into }] of rules.entries()) {
      const step = {
        position,
        action,
        replacement: new Replacement(new Pattern(pattern), into),
        hasMatched: false,
      };
      this.steps.push(step);
      const lists = target === 'any' ? Object.values(this.stepsByField) : [this.stepsByField[target]];
      for (const list of lists) list.push(step);
    }
  }

  /** The name after all rules, or undefined if one of them drops the entry. Throws a RewriteGrowthError. */
  apply(field: Field, original: string): string | undefined {
    const maxLength = original.length + this.maxGrowth;
    let name = original;
    for (const step of this.stepsByField[field]) {
      if (step.action === 'rewrite') {
        const rewritten = step.replacement.apply(name, maxLength);
        step.hasMatched ||= rewritten !== undefined;
        name = rewritten ?? name;
        if (name.length > maxLength)
          throw new RewriteGrowthError(
            `filters[${step.position}] makes the ${field} ${JSON.stringify(original.slice(0, 100))} more than ${this.maxGrowth} characters longer (limits.rewrite_growth)`,
          );
      } else {
        const matches = step.replacement.pattern.test(name);
        step.hasMatched ||= matches;
        if (matches === (step.action === 'discard')) return undefined;
      }
    }
    return name;
  }

  /** Likely mistakes in the rules, judged by the names seen so far. */
  warnings(): string[] {
    return this.steps.flatMap(({ position, action, replacement, hasMatched }) => {
      const inPattern = hasMatched ? [] : patternSlips(replacement.pattern.source);
      const inTemplate = action === 'rewrite' ? templateSlips(replacement) : [];
      return [
        ...inPattern.map((slip) => `filters[${position}].pattern matched nothing; ${slip}`),
        ...inTemplate.map((slip) => `filters[${position}].into: ${slip}`),
      ];
    });
  }
}
