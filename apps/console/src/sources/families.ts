import { compareCodePoints, groupBy, parseMetric } from '@metricat/base';
import type { Series } from '@metricat/replies';

/** A group with more charts than this is split by the next word. */
const MOST_PER_GROUP = 24;

/** The entries of one small chart. */
export interface Family {
  key: string;
  /** A metric without its labels, or the parent of some paths. */
  name: string;
  isParent: boolean;
  entries: [Series, ...Series[]];
}

export interface Group {
  prefix: string;
  families: Family[];
}

function familyOf(entry: Series): Family {
  const { stem, labels } = parseMetric(entry.metric);
  // Siblings can share an axis only if the store tells what they measure.
  const isDescribed = Boolean(entry.unit ?? entry.help);
  const parent = labels.length === 0 && isDescribed ? /^(.+)[./][^./]+$/.exec(stem)?.[1] : undefined;
  const [name, isParent] = [parent ?? stem, parent !== undefined];
  const key = JSON.stringify([name, isParent, entry.origin, entry.source, entry.kind, entry.unit]);
  return { key, name, isParent, entries: [entry] };
}

function familiesOf(entries: Series[]): Family[] {
  const families = new Map<string, Family>();
  for (const family of entries.map(familyOf)) {
    const known = families.get(family.key);
    if (known) known.entries.push(...family.entries);
    else families.set(family.key, family);
  }
  return [...families.values()].sort((a, b) => compareCodePoints(a.name, b.name));
}

const firstWords = (name: string, count: number): string =>
  name
    .match(/[^\p{L}\p{N}]*[\p{L}\p{N}]+/gu)
    ?.slice(0, count)
    .join('') ?? name;

/** By the first word, or by the first two where one is only a namespace, as `node` is. */
export function groupsOf(entries: Series[]): Group[] {
  const families = familiesOf(entries);
  const [byOne, byTwo] = [1, 2].map((count) => groupBy(families, ({ name }) => firstWords(name, count)));
  function prefixOf({ name }: Family): string {
    const [one, two] = [firstWords(name, 1), firstWords(name, 2)];
    const isCrowded = (byOne?.get(one)?.length ?? 0) > MOST_PER_GROUP;
    return isCrowded && (byTwo?.get(two)?.length ?? 0) > 1 ? two : one;
  }
  return Array.from(groupBy(families, prefixOf), ([prefix, families]) => ({ prefix, families })).sort(
    (a, b) => compareCodePoints(a.prefix, b.prefix),
  );
}
