import { FIELDS } from '@metricat/catalog';

export const ACTIONS = ['discard', 'rewrite', 'sieve'] as const;
export const TARGETS = ['any', ...FIELDS] as const;

export type Action = (typeof ACTIONS)[number];
export type Target = (typeof TARGETS)[number];

export interface Rule {
  action: Action;
  target: Target;
  pattern: string;
  into: string;
}
