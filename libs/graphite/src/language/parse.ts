import { ExpressionError } from '../errors';
import type { Call, Expression, Literal, SyntaxLimits } from './syntax';

const SPACE = /\s*/y;
const CALL_START = /([a-z_]\w*)\s*\(/iy;
const KEYWORD = /([a-z_]\w*)\s*=/iy;
/** A number or a word is one only if the argument ends with it; otherwise it begins a path. */
const NUMBER = /-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?(?=\s*[,)])/iy;
const WORD = /(?:true|false|none|inf)(?=\s*[,)])/iy;
const PATH_RUN = /[^\s(){},'"\\|\p{Cc}]+/uy;
const ESCAPE = /\\([(){},.'"\\|=])/y;

const WORDS: Record<string, Literal> = { true: true, false: false, none: null, inf: Infinity };

class Parser {
  private position = 0;

  constructor(
    private readonly target: string,
    private readonly limits: SyntaxLimits,
  ) {}

  whole(): Expression {
    const { expression } = this.piped(0);
    this.take(SPACE);
    if (this.position < this.target.length) throw this.unexpected('the end');
    return expression;
  }

  /** `height` counts the levels of calls within it, since a pipe nests what came before. */
  private piped(depth: number): { expression: Expression; height: number } {
    this.take(SPACE);
    const start = this.position;
    let result = this.call(depth) ?? { expression: this.path(), height: 0 };
    while (this.accept('|')) {
      this.take(SPACE);
      const next = this.call(depth);
      if (!next) throw this.unexpected('a function after "|"');
      const expression = { ...next.expression, text: this.target.slice(start, this.position) };
      expression.args.unshift(result.expression);
      result = { expression, height: Math.max(next.height, result.height + 1) };
      this.checkDepth(depth + result.height);
    }
    return result;
  }

  private call(depth: number): { expression: Call; height: number } | undefined {
    const { position } = this;
    const name = this.take(CALL_START)?.[1];
    if (name === undefined) return undefined;
    this.checkDepth(depth + 1);
    const call: Call = { kind: 'call', name, args: [], keywords: new Map(), position, text: '' };
    let height = 0;
    if (!this.accept(')')) {
      do height = Math.max(height, this.argumentOf(call, depth + 1));
      while (this.accept(','));
      if (!this.accept(')')) throw this.unexpected(`"," or the ")" of ${name}`);
    }
    return { expression: { ...call, text: this.target.slice(position, this.position) }, height: height + 1 };
  }

  private argumentOf(call: Call, depth: number): number {
    this.take(SPACE);
    const { position } = this;
    const keyword = this.take(KEYWORD)?.[1];
    if (keyword === undefined && call.keywords.size > 0)
      throw this.fault('an argument without a name cannot follow one with a name', position);
    if (keyword !== undefined && call.keywords.has(keyword))
      throw this.fault(`${keyword} is given twice`, position);
    const literal = this.literal();
    const { expression, height } = literal ? { expression: literal, height: 0 } : this.piped(depth);
    if (keyword === undefined) call.args.push(expression);
    else call.keywords.set(keyword, expression);
    return height;
  }

  private literal(): Expression | undefined {
    this.take(SPACE);
    const { position } = this;
    const number = this.take(NUMBER)?.[0];
    const value = number
      ? Number(number)
      : (this.string() ?? WORDS[this.take(WORD)?.[0].toLowerCase() ?? '']);
    if (value === undefined) return undefined;
    return { kind: 'literal', value, position, text: this.target.slice(position, this.position) };
  }

  /** A backslash keeps the next character from ending the string, and both stay in it. */
  private string(): string | undefined {
    const { target, position: start } = this;
    const quote = target[start];
    if (quote !== '"' && quote !== "'") return undefined;
    for (let end = start + 1; end < target.length; end += target[end] === '\\' ? 2 : 1) {
      if (target[end] !== quote) continue;
      this.position = end + 1;
      return target.slice(start + 1, end);
    }
    throw this.fault(`this ${quote} is never closed`, start);
  }

  private path(): Expression {
    const { position } = this;
    const braces: number[] = [];
    let pattern = '';
    for (;;) {
      const piece = this.take(PATH_RUN)?.[0] ?? this.take(ESCAPE)?.[1];
      const next = this.target[this.position];
      if (piece !== undefined) pattern += piece;
      else if (next === '{' || (braces.length > 0 && (next === ',' || next === '}'))) {
        if (next === '{') braces.push(this.position);
        if (next === '}') braces.pop();
        pattern += next;
        this.position++;
      } else break;
    }
    if (braces[0] !== undefined) throw this.fault('this { is never closed', braces[0]);
    if (pattern === '') throw this.unexpected('a path or a function');
    return { kind: 'path', pattern, position, text: this.target.slice(position, this.position) };
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.target);
    if (match) this.position = pattern.lastIndex;
    return match;
  }

  /** Passes over space only on the way to the character. */
  private accept(character: string): boolean {
    const { position } = this;
    this.take(SPACE);
    const isNext = this.target[this.position] === character;
    this.position = isNext ? this.position + 1 : position;
    return isNext;
  }

  private checkDepth(depth: number): void {
    const most = this.limits.graphite_nesting;
    if (depth > most)
      throw this.fault(`functions are nested more than ${most} deep (limits.graphite_nesting)`);
  }

  private unexpected(expected: string): ExpressionError {
    this.take(SPACE);
    const found = this.target[this.position];
    return this.fault(
      `expected ${expected}, but found ${found === undefined ? 'the end' : JSON.stringify(found)}`,
    );
  }

  private fault(cause: string, position = this.position): ExpressionError {
    return new ExpressionError(cause, this.target, position);
  }
}

/** Throws an ExpressionError. */
export function parseTarget(target: string, limits: SyntaxLimits): Expression {
  const most = limits.graphite_target_length;
  if (target.length > most)
    throw new ExpressionError(
      `the target has more than ${most} characters (limits.graphite_target_length)`,
      target,
      most,
    );
  return new Parser(target, limits).whole();
}
