import { counted } from '@metricat/base';
import type { Condition, Details, Entry, Rule } from './schemas';

/** Such as "counter, bytes: Bytes received." */
export const describeDetails = ({ kind, unit, help }: Partial<Details>): string =>
  [[kind, unit].filter(Boolean).join(', '), help].filter(Boolean).join(': ');

const describeCondition = ({ target, pattern, negate }: Condition): string =>
  `${negate ? 'not ' : ''}${target || 'any'} ${pattern}`;

/** Such as "discard metric idle  when source ^db and not source replica or source ^test$". */
export function describeRule({ action, target, pattern, into, when }: Rule): string {
  const groups = (when ?? []).map((group) => group.map(describeCondition).join(' and '));
  const result = action === 'rewrite' ? ` -> ${into || '""'}` : '';
  return `${action} ${target || 'any'} ${pattern}${result}${groups.length > 0 ? `  when ${groups.join(' or ')}` : ''}`;
}

export const describeStep = ({ rule, group }: { rule: number; group?: number }): string =>
  group === undefined ? `rule ${rule}` : `rule ${rule}, group ${group}`;

export const describeIdle = (idle: number): string =>
  `lookback left out ${counted(idle, 'idle series', 'idle series')}`;

/** The unit of an entry's values, once a counter has been made a rate. */
export const unitAsRate = ({ kind, unit = null }: Partial<Details>): string | null =>
  kind === 'counter' ? `${unit ?? ''}/s` : unit;

/** The counts of the header X-Metricat-Unscored. */
export const unscoredIn = (header = ''): Record<string, number> =>
  Object.fromEntries(
    Array.from(header.matchAll(/(\w+)=(\d+)/g), ([, reason = '', count]) => [reason, Number(count)]),
  );

export const UNSCORED_REASONS: Record<string, string> = {
  unreadable: 'could not be read',
  short: 'with too little history',
  silent: 'with no recent value',
};

export const keyOf = ({ origin, source, metric }: Entry): string => [origin, source, metric].join('\t');
