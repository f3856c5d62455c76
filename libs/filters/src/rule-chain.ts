import { runToEnd, type Task } from '@metricat/base';
import { type Field, FIELDS, ofField, perField } from '@metricat/catalog';
import { Pattern, patternSlips, Replacement, Scratch, type Span, templateSlips } from '@metricat/patterns';
import { fieldsOf, type Rule } from './rule';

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
  /** For a rule with conditions: the first of its groups that held. */
  group?: number;
}

interface Link {
  position: number;
  /** Flags, since V8 compares an action that came from another thread letter by letter. */
  rewrites: boolean;
  discards: boolean;
  replacement: Replacement;
  hasMatched: boolean;
}

/**
 * A run of rules, compiled, without their conditions. Then no rule looks at two fields together (`any` is the same
 * rule on each of the three), so the chain runs on one name at a time and its result can be reused for that name.
 */
export class RuleChain {
  private readonly links: Link[] = [];
  private readonly linksByField: Record<Field, Link[]> = { origin: [], source: [], metric: [] };
  /** Each rewrite reads from one and writes into the other. */
  private readonly scratches = perField(() => ({ one: new Scratch(), other: new Scratch() }));

  constructor(
    rules: readonly Rule[],
    private readonly maxGrowth = Infinity,
    /** Of its first rule, among the provider's. */
    private readonly firstPosition = 0,
  ) {
    runToEnd(this.append(rules));
  }

  *append(rules: readonly Rule[]): Task<void> {
    for (const { action, target, pattern, into } of rules) {
      const link = {
        position: this.firstPosition + this.links.length,
        rewrites: action === 'rewrite',
        discards: action === 'discard',
        replacement: new Replacement(new Pattern(pattern), into),
        hasMatched: false,
      };
      this.links.push(link);
      for (const field of fieldsOf(target)) this.linksByField[field].push(link);
      yield;
    }
  }

  /** Those that it may change. */
  get fields(): Field[] {
    return FIELDS.filter((field) => this.linksByField[field].length > 0);
  }

  /** The name after all rules, or undefined if one drops the entry. Throws if it grows too far past `original`. */
  apply(field: Field, given: string, original = given): string | undefined {
    let name: string | undefined = given;
    for (const link of this.linksByField[field]) {
      name = this.applyOne(link, field, original, name);
      if (name === undefined) break;
    }
    return name;
  }

  /** The same as `apply`, mostly without strings. The result lasts until the next call for that field. */
  applyToSpan(field: Field, given: Span, original = given): Span | undefined {
    const { one, other } = ofField(this.scratches, field);
    const maxLength = original.length + this.maxGrowth;
    let name = given;
    for (const link of ofField(this.linksByField, field)) {
      const engine = original.isPlain && link.replacement.pattern.byteEngineFor(name);
      if (!engine) return this.applyAsString(field, given, original);
      const matches = engine.find(name);
      link.hasMatched ||= matches;
      if (!link.rewrites) {
        if (matches === link.discards) return undefined;
      } else if (matches) {
        const rewritten = (name === one ? other : one).clear();
        link.replacement.applyToSpan(engine, name, rewritten, maxLength);
        if (rewritten.length > maxLength) return this.applyAsString(field, given, original);
        name = rewritten;
      }
    }
    return name;
  }

  /** What `apply` does to a name, rule by rule. */
  *stepsOf(field: Field, given: string, original = given): Task<Step[]> {
    const steps: Step[] = [];
    let before = given;
    for (const link of this.linksByField[field]) {
      const after = this.applyOne(link, field, original, before) ?? null;
      if (after !== before) steps.push({ rule: link.position, field, before, after });
      if (after === null) break;
      before = after;
      yield;
    }
    return steps;
  }

  /** Likely mistakes in the rules, judged by the names seen so far. */
  warnings(): string[] {
    return this.links.flatMap(({ position, rewrites, replacement, hasMatched }) => {
      const inPattern = hasMatched ? [] : patternSlips(replacement.pattern.source);
      const inTemplate = rewrites ? templateSlips(replacement) : [];
      return [
        ...inPattern.map((slip) => `filters[${position}].pattern matched nothing; ${slip}`),
        ...inTemplate.map((slip) => `filters[${position}].into: ${slip}`),
      ];
    });
  }

  private applyAsString(field: Field, given: Span, original: Span): Span | undefined {
    const text = given.toString();
    const name = this.apply(field, text, original === given ? text : original.toString());
    return name === undefined ? undefined : this.scratches[field].one.assign(name);
  }

  private applyOne(link: Link, field: Field, original: string, name: string): string | undefined {
    if (!link.rewrites) {
      const matches = link.replacement.pattern.test(name);
      link.hasMatched ||= matches;
      return matches === link.discards ? undefined : name;
    }
    const maxLength = original.length + this.maxGrowth;
    const rewritten = link.replacement.apply(name, maxLength);
    if (rewritten === undefined) return name;
    link.hasMatched = true;
    if (rewritten.length > maxLength)
      throw new RewriteGrowthError(
        `filters[${link.position}] makes the ${field} ${JSON.stringify(original.slice(0, 100))} more than ${this.maxGrowth} characters longer (limits.rewrite_growth)`,
      );
    return rewritten;
  }
}
