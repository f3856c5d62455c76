import { Recent } from '@metricat/base';
import type { ByteEngine } from './byte-engine';
import { type Engine, type Match, re2Engine } from './engine';
import { type NativeEngine, nativeEngine } from './native-engine';
import type { Span } from './span';
import { tokenize } from './tokens';

interface Analysis {
  groupNames: readonly (string | undefined)[];
  /** Made when it is first needed: to check a pattern, it is not. */
  shortcut?: { native: NativeEngine | undefined };
}

/**
 * Providers often have the same patterns, and each is compiled several times between the request and the refresh.
 * RE2's own expressions are not kept here, since each can grow to megabytes.
 */
const analyses = new Recent<string, Analysis>(256);

/** A regular expression with the syntax and the behaviour of Go's `regexp` package. */
export class Pattern {
  /** The name of each group by number, with the whole match at 0. */
  readonly groupNames: readonly (string | undefined)[];
  private readonly native: NativeEngine | undefined = undefined;
  private re2: Engine | undefined = undefined;
  private bytes: ByteEngine | undefined = undefined;

  /** Throws a PatternError. `re2Only` turns the native shortcut off. */
  constructor(
    readonly source: string,
    { re2Only = false } = {},
  ) {
    const analysis = analyses.get(source, () => this.analyze());
    this.groupNames = analysis.groupNames;
    if (re2Only) return;
    this.native = (analysis.shortcut ??= { native: nativeEngine(tokenize(source)) }).native;
    // Here, and not at the first name, since callers pause between patterns.
    if (!this.native) this.compiled();
  }

  test(text: string): boolean {
    return this.engineFor(text).test(text);
  }

  find(text: string, from = 0): Match | null {
    return this.engineFor(text).find(text, from);
  }

  /** An engine for this span, unless it must be matched as a string. */
  byteEngineFor(text: Span): ByteEngine | undefined {
    const { native } = this;
    return native && text.isPlain && text.length <= native.maxTextLength
      ? (this.bytes ??= native.forBytes())
      : undefined;
  }

  /** The numbers of the groups with this name; several may share it. */
  groupsNamed(name: string): number[] {
    return this.groupNames.flatMap((candidate, number) => (candidate === name ? [number] : []));
  }

  private engineFor(text: string): Engine {
    return this.native && text.length <= this.native.maxTextLength ? this.native.engine : this.compiled();
  }

  private compiled(): Engine {
    return (this.re2 ??= re2Engine(tokenize(this.source), this.source));
  }

  private analyze(): Analysis {
    const tokens = tokenize(this.source);
    this.re2 = re2Engine(tokens, this.source);
    const names = tokens.flatMap((token) => (token.kind === 'open' && token.capturing ? [token.name] : []));
    return { groupNames: [undefined, ...names] };
  }
}

/** What the first of `groups` that took part in the match captured. */
export function captured(match: Match, groups: readonly number[]): string {
  for (const group of groups) {
    const text = match[group];
    if (text !== undefined) return text;
  }
  return '';
}
