import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { chooseArchive, type RowRequest, spanOf } from './archive-choice';
import { FIRST_READ_SIZE, parseHeader, type RrdHeader, VALUE_SIZE } from './header';
import { readWord } from './layout';
import { RrdFormatError } from './rrd.error';

/** Its time in seconds, and its value unless that is unknown. */
export type Row = [time: number, value: number | null];

/** A range with more rows than this gets none for the times that the archive does not cover. */
const MAX_PADDED_ROWS = 100_000;

async function readAt(file: FileHandle, position: number, length: number): Promise<DataView> {
  const bytes = new Uint8Array(length);
  const { bytesRead } = await file.read(bytes, 0, length, position);
  if (bytesRead < length) throw new RrdFormatError('the file is cut short');
  return new DataView(bytes.buffer);
}

/** The parser does not wait for bytes, so it starts again whenever it wanted more than it got. */
async function loadHeader(file: FileHandle): Promise<RrdHeader> {
  const { size } = await file.stat();
  for (let wanted = Math.min(FIRST_READ_SIZE, size); ;) {
    const view = await readAt(file, 0, wanted);
    try {
      return parseHeader({ size, read: (length) => ((wanted = Math.min(length, size)), view) });
    } catch (error) {
      if (wanted <= view.byteLength) throw error;
    }
  }
}

async function rowsOf(file: FileHandle, request: RowRequest, maxBytes: number): Promise<Row[]> {
  const header = await loadHeader(file);
  const { layout, dataSources } = header;
  const column = dataSources.findIndex(({ name }) => name === request.dataSource);
  const archive = chooseArchive(header, request);
  if (column < 0 || !archive)
    throw new RrdFormatError(`the file has no ${request.function} of ${request.dataSource}`);
  const newestRow = readWord(await readAt(file, archive.cursorAt, layout.word), 0, layout);
  if (newestRow >= archive.rows) throw new RrdFormatError('damaged header');

  const { step, ...span } = spanOf(header, archive);
  const rowAfter = (time: number) => (Math.floor(time / step) + 1) * step;
  const asked = { first: rowAfter(request.start), last: rowAfter(request.end) };
  const held = { first: Math.max(asked.first, span.start + step), last: Math.min(asked.last, span.end) };

  // The archive is a ring, so the rows may be in two runs.
  const rowSize = dataSources.length * VALUE_SIZE;
  const count = Math.max((held.last - held.first) / step + 1, 0);
  if (count * rowSize > maxBytes)
    throw new RrdFormatError(`the range has more than ${maxBytes} bytes of rows`);
  const firstRow = count && (newestRow + archive.rows - (span.end - held.first) / step) % archive.rows;
  const beforeWrap = Math.min(count, archive.rows - firstRow);
  const older = await readAt(file, archive.rowsAt + firstRow * rowSize, beforeWrap * rowSize);
  const newer = await readAt(file, archive.rowsAt, (count - beforeWrap) * rowSize);

  function valueAt(time: number): number | null {
    const row = (time - held.first) / step;
    if (row < 0 || row >= count) return null;
    const [run, position] = row < beforeWrap ? [older, row] : [newer, row - beforeWrap];
    const value = run.getFloat64(position * rowSize + column * VALUE_SIZE, layout.littleEndian);
    return Number.isFinite(value) ? value : null;
  }
  const { first, last } = (asked.last - asked.first) / step > MAX_PADDED_ROWS ? held : asked;
  return Array.from({ length: (last - first) / step + 1 }, (_, n) => [
    first + n * step,
    valueAt(first + n * step),
  ]);
}

/** The rows that `rrdtool fetch` gives: from the first after the start to the first after the end. */
export async function readRows(path: string, request: RowRequest, maxBytes = Infinity): Promise<Row[]> {
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    return await rowsOf(file, request, maxBytes);
  } finally {
    await file.close();
  }
}
