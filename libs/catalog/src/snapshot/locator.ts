import type { NamePool } from '../names/name-pool';
import type { NameTable } from '../names/name-table';

/*
 * A locator is the name under which a connector listed a series. It is stored as a template with two
 * holes: the source as listed, and the stem, which is the start of the entry's metric as far as the
 * rules left it alone. Nearly all series then share a few templates. UTF-8 never uses these bytes.
 */
const SOURCE_HOLE = 0xff;
/** The byte after it is the length of the stem. */
const STEM_HOLE = 0xfe;
const MAX_STEM_LENGTH = 0xfd;

export function stemLength(listed: string, final: string): number {
  const most = Math.min(listed.length, final.length, MAX_STEM_LENGTH);
  let length = 0;
  // Stopping short of the surrogates keeps the cut out of any character.
  while (
    length < most &&
    listed.charCodeAt(length) === final.charCodeAt(length) &&
    listed.charCodeAt(length) < 0xd800
  ) {
    length++;
  }
  return length;
}

function writeWithoutStem(pool: NamePool, locator: string, from: number, to: number, stem: string): void {
  const start = stem && to - from >= stem.length ? locator.indexOf(stem, from) : -1;
  if (start < 0 || start + stem.length > to) return pool.write(locator, from, to);
  pool.write(locator, from, start);
  pool.writeByte(STEM_HOLE);
  pool.writeByte(stem.length);
  pool.write(locator, start + stem.length, to);
}

export function internTemplate(pool: NamePool, locator: string, source: string, stem: string): number {
  const start = source ? locator.indexOf(source) : -1;
  if (start >= 0) {
    writeWithoutStem(pool, locator, 0, start, stem);
    pool.writeByte(SOURCE_HOLE);
  }
  writeWithoutStem(pool, locator, start < 0 ? 0 : start + source.length, locator.length, stem);
  return pool.commit();
}

export function fillTemplate(templates: NameTable, id: number, source: string, metric: string): string {
  const template = templates.lines(id, id + 1).subarray(0, -1);
  let locator = '';
  let copied = 0;
  for (let i = 0; i < template.length; i++) {
    if (template[i]! < STEM_HOLE) continue;
    locator += template.toString('utf8', copied, i);
    locator += template[i] === SOURCE_HOLE ? source : metric.slice(0, template[++i]);
    copied = i + 1;
  }
  return locator + template.toString('utf8', copied);
}
