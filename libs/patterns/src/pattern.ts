import type { ByteEngine } from './byte-engine';
import { type Engine, type Match, re2Engine } from './engine';
import { type NativeEngine, nativeEngine } from './native-engine';
import type { Span } from './span';
import { tokenize } from './tokens';

/** A regular expression with the syntax and the behaviour of Go's `regexp` package. */
export class Pattern {
  /** The name of each group by number, with the whole match at 0. */
  readonly groupNames: readonly (string | undefined)[];
  private readonly re2: Engine;
  private readonly native: NativeEngine | undefined;
  private bytes: ByteEngine | undefined = undefined;

  /** Throws a PatternError. `re2Only` turns the native shortcut off. */
  constructor(
    readonly source: string,
    { re2Only = false } = {},
  ) {
    const tokens = tokenize(source);
    this.re2 = re2Engine(tokens, source);
    this.native = re2Only ? undefined : nativeEngine(tokens);
    const names = tokens.flatMap((token) => (token.kind === 'open' && token.capturing ? [token.name] : []));
    this.groupNames = [undefined, ...names];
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
    return this.native && text.length <= this.native.maxTextLength ? this.native.engine : this.re2;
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
