import { pathPrefix, splitPath } from '../path-name';

const WITH_GUID = /^(.*)@([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/is;

export interface Host {
  source: string;
  /** Older snapshots lack it, and so do agents too old to tell it. */
  guid?: string;
}

export interface SeriesName extends Host {
  chart: string;
  dimension: string;
}

/** A series is named `SOURCE@GUID/CHART/DIMENSION`, by their ids. This is all but the dimension. */
export const prefixOf = ({ source, guid }: Host, chart: string): string =>
  pathPrefix(guid === undefined ? source : `${source}@${guid}`, chart);

export function parseName(name: string): SeriesName | undefined {
  const parts = splitPath(name);
  if (!parts) return undefined;
  const [host, chart, dimension] = parts;
  const [, source = host, guid] = WITH_GUID.exec(host) ?? [];
  return { source, guid, chart, dimension };
}
