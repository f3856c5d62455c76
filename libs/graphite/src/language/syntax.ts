export type Literal = number | string | boolean | null;

/** Each part of a target knows where in it it starts, and its text there. */
interface Place {
  position: number;
  text: string;
}

export interface Call extends Place {
  kind: 'call';
  name: string;
  /** What was piped into the call is the first. */
  args: Expression[];
  keywords: Map<string, Expression>;
}

export interface Path extends Place {
  kind: 'path';
  /** Without the backslashes of its escapes. */
  pattern: string;
}

export type Expression = Call | Path | (Place & { kind: 'literal'; value: Literal });

/** Each is named as in the configuration. */
export interface SyntaxLimits {
  graphite_target_length: number;
  graphite_nesting: number;
}
