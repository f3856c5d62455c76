import { csvLines, isoTime, type Series } from '@metricat/replies';
import { token } from '../api/client';
import { entriesOf, type Line, type Reading } from './reading';
import { isRate, pointsRequest, renderRequest } from './requests';

const targetsOf = (lines: Line[]): string[] => [...new Set(lines.flatMap(({ target }) => target ?? []))];

/** Excel reads a file as UTF-8 only if it starts with this mark. */
export const asCsv = ({ lines }: Reading): string => `\ufeff${[...csvLines(lines)].join('\r\n')}\r\n`;

export function asJson({ lines, problems, view: { period } }: Reading): string {
  const series = lines.map(({ name, entry, unit, points }) => ({
    name,
    ...(entry && { origin: entry.origin, source: entry.source, metric: entry.metric }),
    unit,
    points,
  }));
  const warnings = [...new Set(problems.map(({ message }) => message))];
  return JSON.stringify({ start: isoTime(period.start), end: isoTime(period.end), series, warnings });
}

/** One Graphite target for the whole chart. `ofAllHosts` tells the entries for which any source would do. */
export function asTarget({ lines, view }: Reading, ofAllHosts: (entry: Series) => boolean): string {
  const paths = entriesOf(lines).map((entry) => {
    const path = ofAllHosts(entry) ? entry.path.replace(/\.[^.]+/, '.*') : entry.path;
    return isRate(entry, view) ? `perSecond(${path})` : path;
  });
  const all = [...new Set([...paths, ...targetsOf(lines)])];
  return all.length > 1 ? `group(${all.join(', ')})` : all.join('');
}

const quoted = (word: string): string => `'${word.replaceAll("'", String.raw`'\''`)}'`;

function curl(path: string, ...options: string[]): string {
  const url = quoted(new URL(path, `${location.origin}${location.pathname}`).href);
  const credentials = token.get() ? ['-H "Authorization: Bearer $METRICAT_TOKEN"'] : [];
  return [`curl -sS ${url}`, ...credentials, ...options].join(' \\\n  ');
}

/** The chart's own requests. The token is left to a variable, since this gets pasted into chats. */
export function asCurl({ lines, view }: Reading): string {
  const [entries, targets] = [entriesOf(lines), targetsOf(lines)];
  const body = `--data-raw ${quoted(JSON.stringify(pointsRequest(entries, view)))}`;
  const fields = Array.from(
    renderRequest(targets, view),
    (field) => `--data-urlencode ${quoted(field.join('='))}`,
  );
  return [
    ...(entries.length > 0
      ? [curl('api/v1/series/points', "-H 'Content-Type: application/json'", body)]
      : []),
    ...(targets.length > 0 ? [curl('graphite/render', ...fields)] : []),
  ].join('\n');
}
