import { isRecord } from '@metricat/base';
import type { FieldError, Provider, Rule } from '@metricat/replies';

export const TARGETS = ['any', 'origin', 'source', 'metric'];

export type Settings = Record<string, unknown>;

/** The key stays with a rule as it moves. */
export type DraftRule = Rule & { key: number };

export interface Draft extends Omit<Provider, 'id' | 'filters'> {
  filters: DraftRule[];
}

/** The stored provider that a draft began as, which lends it the secrets that are masked. */
export interface Basis {
  provider: Provider;
  isCopy: boolean;
}

/** What is wrong with the field at a path such as `filters[1].pattern`. */
export type ErrorAt = (field: string) => string | undefined;

let lastKey = 0;

export const withKey = (rule: Rule): DraftRule => ({ ...rule, key: ++lastKey });

export function draftFrom(basis: Basis | undefined): Draft {
  if (!basis)
    return {
      name: '',
      description: null,
      connector: '',
      settings: {},
      filters: [],
      refresh_interval: 3600,
      priority: 0,
      max_loss: null,
      enabled: true,
    };
  const { id, name, filters, ...others } = basis.provider;
  return { ...others, name: basis.isCopy ? `${name}-copy` : name, filters: filters.map(withKey) };
}

/** The body and query for saving or previewing it. */
export function requestFor({ filters, settings, ...others }: Draft, basis: Basis | undefined) {
  // A copy is merged into its original, so what was cleared has to be said.
  const cleared = Object.fromEntries(
    Object.keys(basis?.isCopy ? basis.provider.settings : {}).map((key) => [key, null]),
  );
  return {
    query: { inherit: basis?.isCopy ? basis.provider.id : undefined },
    body: {
      ...others,
      id: basis?.isCopy ? undefined : basis?.provider.id,
      settings: { ...cleared, ...settings },
      filters: filters.map(({ key, into, ...rule }) => ({
        ...rule,
        into: rule.action === 'rewrite' ? into : '',
      })),
    },
  };
}

const withSortedKeys = (_: string, value: unknown): unknown =>
  isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;

/** The same for two drafts that would be saved alike, so that an edit which was undone is no change. */
export function fingerprintOf(draft: Draft): string {
  const { description, filters, ...others } = requestFor(draft, undefined).body;
  const rules = filters.map((rule) => ({ ...rule, when: rule.when ?? [] }));
  return JSON.stringify([description ?? '', rules, others], withSortedKeys);
}

export const errorsByField =
  (errors: FieldError[]): ErrorAt =>
  (path) =>
    errors.find(({ field }) => field === path)?.message;

/** Sets a key, or removes it for `undefined`. */
export const withValue = (settings: Settings, key: string, value: unknown): Settings =>
  Object.fromEntries(Object.entries({ ...settings, [key]: value }).filter(([, item]) => item !== undefined));
