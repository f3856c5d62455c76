import { compareCodePoints, type LabelledMetric, parseMetric } from '@metricat/base';

export type Tags = Record<string, string>;

/** Every series has these. */
export const OWN_TAGS: readonly string[] = ['metric', 'name', 'origin', 'source'];

/** `metric`, and each label. One whose key is taken gets `label_` in front, as often as it takes. */
export function tagsOfParts({ stem, labels }: LabelledMetric): Map<string, string> {
  const tags = new Map([['metric', stem]]);
  const isTaken = (key: string) => tags.has(key) || OWN_TAGS.includes(key);
  const clashing: typeof labels = [];
  for (const [key, value] of labels) {
    if (isTaken(key)) clashing.push([key, value]);
    else tags.set(key, value);
  }
  for (const [key, value] of clashing) {
    let free = key;
    while (isTaken(free)) free = `label_${free}`;
    tags.set(free, value);
  }
  return tags;
}

export const tagsOf = (path: string, entry: { origin: string; source: string; metric: string }): Tags => ({
  name: path,
  origin: entry.origin,
  source: entry.source,
  ...Object.fromEntries(tagsOfParts(parseMetric(entry.metric))),
});

/** `path;key=value;...` in graphite-web's order, with `_` for each character that it could not parse there. */
export function taggedName({ name = '', ...others }: Tags): string {
  const parts = Object.entries(others).map(
    ([key, value]) => `;${key.replace(/[;!^=]/g, '_')}=${value.replace(/^~|;/g, '_')}`,
  );
  // With that ending, it would take the whole for a name in Prometheus's form.
  return name + parts.sort(compareCodePoints).join('').replace(/"\}$/, '"_');
}
