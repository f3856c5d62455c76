import { readRows } from '@metricat/rrd';

/** Where each kind of machine puts things, for making files that rrdtool here cannot. */
export const MACHINES = {
  '64-bit': {
    word: 8,
    time: 8,
    cookie: 16,
    counts: 24,
    fixed: 128,
    archive: 120,
    rows: 24,
    xff: 40,
    live: 16,
  },
  i386: { word: 4, time: 4, cookie: 12, counts: 20, fixed: 112, archive: 108, rows: 20, xff: 28, live: 8 },
  armhf: { word: 4, time: 4, cookie: 16, counts: 24, fixed: 120, archive: 112, rows: 20, xff: 32, live: 8 },
  win64: { word: 4, time: 8, cookie: 16, counts: 24, fixed: 120, archive: 112, rows: 20, xff: 32, live: 16 },
};

export const LAST_UPDATE = 1_700_000_100;

/** A file with a step of 300 s and archives of three rows, in which row r of data source d holds 10 r + d. */
export function rrdBytes({
  sources = ['value'],
  functions = ['AVERAGE'],
  machine = MACHINES['64-bit'],
  littleEndian = true,
  version = 3,
} = {}) {
  const archivesAt = machine.fixed + 120 * sources.length;
  const liveAt = archivesAt + machine.archive * functions.length;
  const stateAt = liveAt + (version < 3 ? machine.time : machine.live);
  const cursorsAt = stateAt + sources.length * (112 + 80 * functions.length);
  const rowsAt = cursorsAt + machine.word * functions.length;
  const bytes = Buffer.alloc(rowsAt + functions.length * 3 * sources.length * 8);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const integer = (at, value, width = machine.word) =>
    width === 8
      ? view.setBigUint64(at, BigInt(value), littleEndian)
      : view.setUint32(at, value, littleEndian);

  bytes.write(`RRD\x00000${version}`);
  view.setFloat64(machine.cookie, 8.642135e130, littleEndian);
  [sources.length, functions.length, 300].forEach((count, n) =>
    integer(machine.counts + n * machine.word, count),
  );
  integer(liveAt, LAST_UPDATE, machine.time);
  sources.forEach((name, n) => {
    bytes.write(name, machine.fixed + 120 * n);
    bytes.write('GAUGE', machine.fixed + 120 * n + 20);
    bytes.write('U', stateAt + 112 * n);
  });
  functions.forEach((name, n) => {
    const at = archivesAt + machine.archive * n;
    bytes.write(name, at);
    integer(at + machine.rows, 3);
    integer(at + machine.rows + machine.word, 1);
    view.setFloat64(at + machine.xff, 0.5, littleEndian);
    integer(cursorsAt + machine.word * n, 1);
  });
  for (let cell = 0; rowsAt + cell * 8 < bytes.length; cell++) {
    view.setFloat64(
      rowsAt + cell * 8,
      10 * (Math.floor(cell / sources.length) % 3) + (cell % sources.length),
      littleEndian,
    );
  }
  return bytes;
}

/** One request's rows as `[time, value or null]`. */
export async function rowsOf(file, request) {
  const rows = readRows(file, request, (rows) => new Float64Array(rows));
  return Array.from(rows.values, (value, n) => [
    rows.firstTime + n * rows.step,
    Number.isNaN(value) ? null : value,
  ]);
}
