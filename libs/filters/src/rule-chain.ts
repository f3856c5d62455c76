import { type Entry, type Field, FIELDS } from '@metricat/catalog';
import { Pattern, patternSlips, Replacement, templateSlips } from '@metricat/patterns';
import type { Action, Rule } from './rule';

/** Rewrites can multiply a name's length rule after rule. */
export class RewriteGrowthError extends Error {
  override readonly name = 'RewriteGrowthError';
}

/** What one rule did to one name. `after` is null if it dropped the entry. */
export interface Step {
  rule: number;
  field: Field;
  before: string;
  after: string | null;
}

interface Link {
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
  private readonly links: Link[] = [];
  private readonly linksByField: Record<Field, Link[]> = { origin: [], source: [], metric: [] };

  constructor(
    rules: readonly Rule[],
    private readonly maxGrowth = Infinity,
  ) {
    for (const [position, { action, target, pattern, into }] of rules.entries()) {
      const link = {
        position,
        action,
        replacement: new Replacement(new Pattern(pattern), into),
        hasMatched: false,
      };
      this.links.push(link);
      const lists = target === 'any' ? Object.values(this.linksByField) : [this.linksByField[target]];
      for (const list of lists) list.push(link);
    }
  }

  /** The name after all rules, or undefined if one of them drops the entry. Throws a RewriteGrowthError. */
  apply(field: Field, original: string, steps?: Step[]): string | undefined {
    const maxLength = original.length + this.maxGrowth;
    let name = original;
    for (const link of this.linksByField[field]) {
      if (link.action === 'rewrite') {
        const rewritten = link.replacement.apply(name, maxLength);
        link.hasMatched ||= rewritten !== undefined;
        if (rewritten !== undefined && rewritten !== name)
          steps?.push({ rule: link.position, field, before: name, after: rewritten });
        name = rewritten ?? name;
        if (name.length > maxLength)
          throw new RewriteGrowthError(
            `filters[${link.position}] makes the ${field} ${JSON.stringify(original.slice(0, 100))} more than ${this.maxGrowth} characters longer (limits.rewrite_growth)`,
          );
      } else {
        const matches = link.replacement.pattern.test(name);
        link.hasMatched ||= matches;
        if (matches !== (link.action === 'discard')) continue;
        steps?.push({ rule: link.position, field, before: name, after: null });
        return undefined;
      }
    }
    return name;
  }

  /** What each rule does to an entry, in order, up to the one that drops it. */
  trace(mapped: Entry): { entry: Entry | null; steps: Step[] } {
    const steps: Step[] = [];
    const [origin, source, metric] = FIELDS.map((field) => this.apply(field, mapped[field], steps));
    steps.sort((a, b) => a.rule - b.rule);
    if (origin !== undefined && source !== undefined && metric !== undefined)
      return { entry: { origin, source, metric }, steps };
    return { entry: null, steps: steps.slice(0, steps.findIndex(({ after }) => after === null) + 1) };
  }

  /** Likely mistakes in the rules, judged by the names seen so far. */
  warnings(): string[] {
    return this.links.flatMap(({ position, action, replacement, hasMatched }) => {
      const inPattern = hasMatched ? [] : patternSlips(replacement.pattern.source);
      const inTemplate = action === 'rewrite' ? templateSlips(replacement) : [];
      return [
        ...inPattern.map((slip) => `filters[${position}].pattern matched nothing; ${slip}`),
        ...inTemplate.map((slip) => `filters[${position}].into: ${slip}`),
      ];
    });
  }
}
