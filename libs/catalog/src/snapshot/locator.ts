import type { Scratch, Span } from '@metricat/patterns';
import type { EntrySpans } from '../entry';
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

export function stemLength(listed: Span, final: Span): number {
  const length = listed.sharedLength(
    final.view,
    final.start,
    Math.min(listed.length, final.length, MAX_STEM_LENGTH),
  );
  if (listed.isPlain) return length;
  // The hole counts characters, which are bytes only as far as they are ASCII.
  const firstOther = listed.bytes
    .subarray(listed.start, listed.start + length)
    .findIndex((byte) => byte >= 0x80);
  return firstOther < 0 ? length : firstOther;
}

/** Where the first `length` bytes of `part` first occur, between two positions of `whole`, or -1. */
function positionIn(whole: Span, from: number, to: number, part: Span, length: number): number {
  if (length === 0) return -1;
  const { bytes, view } = whole;
  const itself = part.bytes === bytes ? part.start : -1;
  const first = part.bytes[part.start];
  for (let at = from; at + length <= to; at++)
    if (bytes[at] === first && (at === itself || part.sharedLength(view, at, length) === length)) return at;
  return -1;
}

function appendWithoutStem(
  template: Scratch,
  locator: Span,
  from: number,
  to: number,
  metric: Span,
  stem: number,
): void {
  const start = positionIn(locator, from, to, metric, stem);
  if (start < 0) return template.append(locator, from, to);
  template.append(locator, from, start);
  template.appendByte(STEM_HOLE);
  template.appendByte(stem);
  template.append(locator, start + stem, to);
}

export function writeTemplate(
  template: Scratch,
  locator: Span,
  { source, metric }: EntrySpans,
  stem: number,
): Span {
  const { start, end } = locator;
  const hole = positionIn(locator, start, end, source, source.length);
  template.clear();
  if (hole >= 0) {
    appendWithoutStem(template, locator, start, hole, metric, stem);
    template.appendByte(SOURCE_HOLE);
  }
  appendWithoutStem(template, locator, hole < 0 ? start : hole + source.length, end, metric, stem);
  return template;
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
