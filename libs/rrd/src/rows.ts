import { chooseArchive, type RowRequest, spanOf } from './archive-choice';
import { type RrdHeader, VALUE_SIZE } from './header';
import { readWord } from './layout';
import { OpenFile } from './open-file';
import { RrdFormatError } from './rrd.error';

/** One value for each step, NaN where it is unknown. A row covers the step that ends at its time. */
export interface Rows {
  firstTime: number;
  step: number;
  values: Float64Array;
}

/** Hears how many rows are about to be kept, and how many bytes they are read from. It throws to refuse them. */
export type Admission = (rows: number, bytes: number) => void;

/** A range with more rows than this gets none for the times that the archive does not cover. */
const MAX_PADDED_ROWS = 100_000;
const BLOCK_SIZE = 1024 * 1024;

function copyColumn(
  block: DataView,
  offset: number,
  rowSize: number,
  littleEndian: boolean,
  into: Float64Array,
): void {
  for (let row = 0; row < into.length; row++) {
    const value = block.getFloat64(offset + row * rowSize, littleEndian);
    into[row] = Number.isFinite(value) ? value : NaN;
  }
}

async function rowsOf(
  file: OpenFile,
  header: RrdHeader,
  request: RowRequest,
  admit: Admission,
): Promise<Rows> {
  const { layout, dataSources } = header;
  const column = dataSources.findIndex(({ name }) => name === request.dataSource);
  const archive = chooseArchive(header, request);
  if (column < 0 || !archive)
    throw new RrdFormatError(`the file has no ${request.function} of ${request.dataSource}`);
  const newestRow = readWord(await file.read(archive.cursorAt, layout.word), 0, layout);
  if (newestRow >= archive.rows) throw new RrdFormatError('damaged header');

  const { step, ...span } = spanOf(header, archive);
  const rowAfter = (time: number) => (Math.floor(time / step) + 1) * step;
  const asked = { first: rowAfter(request.start), last: rowAfter(request.end) };
  const held = { first: Math.max(asked.first, span.start + step), last: Math.min(asked.last, span.end) };
  const countOf = ({ first, last }: typeof asked) => Math.max((last - first) / step + 1, 0);
  const given = countOf(asked) > MAX_PADDED_ROWS ? held : asked;
  const rowSize = dataSources.length * VALUE_SIZE;
  admit(countOf(given), countOf(held) * rowSize);

  const values = new Float64Array(countOf(given)).fill(NaN);
  for (let time = held.first; time <= held.last;) {
    // The archive is a ring, so a block also ends where that does.
    const row = (newestRow + archive.rows - (span.end - time) / step) % archive.rows;
    const count = Math.min(
      (held.last - time) / step + 1,
      archive.rows - row,
      Math.ceil(BLOCK_SIZE / rowSize),
    );
    const block = await file.read(archive.rowsAt + row * rowSize, count * rowSize);
    const position = (time - given.first) / step;
    copyColumn(
      block,
      column * VALUE_SIZE,
      rowSize,
      layout.littleEndian,
      values.subarray(position, position + count),
    );
    time += count * step;
  }
  return { firstTime: given.first, step, values };
}

/**
 * For each request, the rows that `rrdtool fetch` gives: from the first after the start to the first after
 * the end. A request that the file cannot serve gets its own error.
 */
export async function readRows(
  path: string,
  requests: RowRequest[],
  admit: Admission = () => undefined,
): Promise<(Rows | RrdFormatError)[]> {
  const file = await OpenFile.open(path);
  try {
    const header = await file.header();
    const answers: (Rows | RrdFormatError)[] = [];
    for (const request of requests) {
      const answer = await rowsOf(file, header, request, admit).catch((error: unknown) => {
        if (error instanceof RrdFormatError) return error;
        throw error;
      });
      answers.push(answer);
    }
    return answers;
  } finally {
    await file.close();
  }
}
