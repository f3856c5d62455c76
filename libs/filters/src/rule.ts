import { type Field, FIELDS } from '@metricat/catalog';

export const ACTIONS = ['discard', 'rewrite', 'sieve'] as const;
export const TARGETS = ['any', ...FIELDS] as const;

export type Action = (typeof ACTIONS)[number];
export type Target = (typeof TARGETS)[number];

/** It holds if the pattern matches the target, or with `any`, one of the three names. `negate` turns that round. */
export interface Condition {
  target: Target;
  pattern: string;
  negate: boolean;
}

export interface Rule {
  action: Action;
  target: Target;
  pattern: string;
  into: string;
  /** The rule runs only on a series for which all conditions of any one group hold. */
  when?: Condition[][];
}

export const fieldsOf = (target: Target): readonly Field[] =>
  FIELDS.filter((field) => target === 'any' || target === field);
