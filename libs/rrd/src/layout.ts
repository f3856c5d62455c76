import { RrdFormatError } from './rrd.error';

/** An RRD file is raw C structs, so their sizes depend on the machine that wrote it. */
export interface Layout {
  littleEndian: boolean;
  /** The width of a C `long`. */
  word: 4 | 8;
  /** Where the data source count, the archive count and the step start. */
  countsAt: number;
  fixedSize: number;
  archiveSize: number;
  /** Within an archive's definition: where its row count and steps per row start, and its xff. */
  rowsAt: number;
  xffAt: number;
}

type Shape = Omit<Layout, 'littleEndian'>;

const WORDS_OF_64: Shape = { word: 8, countsAt: 24, fixedSize: 128, archiveSize: 120, rowsAt: 24, xffAt: 40 };
const I386: Shape = { word: 4, countsAt: 20, fixedSize: 112, archiveSize: 108, rowsAt: 20, xffAt: 28 };
const ALIGNED_32: Shape = { word: 4, countsAt: 24, fixedSize: 120, archiveSize: 112, rowsAt: 20, xffAt: 32 };

const MAGIC = 0x52524400;
const FLOAT_COOKIE = 8.642135e130;
export const LARGEST_FIXED_SIZE = WORDS_OF_64.fixedSize;

/** The place and the byte order of a known double give the writer away. */
export function detectLayout(view: DataView): Layout {
  if (view.byteLength < LARGEST_FIXED_SIZE || view.getUint32(0) !== MAGIC)
    throw new RrdFormatError('not an RRD file');
  for (const littleEndian of [true, false]) {
    if (view.getFloat64(12, littleEndian) === FLOAT_COOKIE) return { littleEndian, ...I386 };
    if (view.getFloat64(16, littleEndian) !== FLOAT_COOKIE) continue;
    // With 64-bit words this is the upper half of a count; with 32-bit ones, a count that cannot be 0.
    const isWide = view.getUint32(littleEndian ? 28 : 24) === 0;
    return { littleEndian, ...(isWide ? WORDS_OF_64 : ALIGNED_32) };
  }
  throw new RrdFormatError('written by an unknown kind of machine');
}

export function readWord(
  view: DataView,
  offset: number,
  { word, littleEndian }: Pick<Layout, 'word' | 'littleEndian'>,
): number {
  if (word === 4) return view.getUint32(offset, littleEndian);
  const first = view.getUint32(offset, littleEndian);
  const second = view.getUint32(offset + 4, littleEndian);
  return littleEndian ? first + second * 2 ** 32 : second + first * 2 ** 32;
}
