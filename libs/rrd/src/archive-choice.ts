import type { Archive, RrdHeader } from './header';

export interface RowRequest {
  dataSource: string;
  function: string;
  start: number;
  end: number;
  /** The seconds for each row that would suit best. */
  resolution: number;
}

/** The time that an archive covers. Its newest row is at `end`, and a row covers the step that ends at it. */
export interface Span {
  start: number;
  end: number;
  step: number;
}

const PLAIN_FUNCTIONS = ['AVERAGE', 'MIN', 'MAX', 'LAST'];

export function spanOf(
  header: Pick<RrdHeader, 'step' | 'lastUpdate'>,
  archive: Pick<Archive, 'rows' | 'stepsPerRow'>,
): Span {
  const step = header.step * archive.stepsPerRow;
  const end = header.lastUpdate - (header.lastUpdate % step);
  return { start: end - archive.rows * step, end, step };
}

/** With one step to a row there is nothing to consolidate, so such an archive serves any plain function. */
const serves = (archive: Archive, wanted: string): boolean =>
  archive.function === wanted ||
  (archive.stepsPerRow === 1 &&
    PLAIN_FUNCTIONS.includes(archive.function) &&
    PLAIN_FUNCTIONS.includes(wanted));

/** As rrdtool does: the archive that misses the least of the start, and of those, the nearest in resolution. */
export function chooseArchive(header: RrdHeader, request: RowRequest): Archive | undefined {
  const missed = (archive: Archive) => Math.max(spanOf(header, archive).start - request.start, 0);
  const distance = (archive: Archive) => Math.abs(spanOf(header, archive).step - request.resolution);
  return header.archives
    .filter((archive) => serves(archive, request.function))
    .sort((a, b) => missed(a) - missed(b) || distance(a) - distance(b))[0];
}
