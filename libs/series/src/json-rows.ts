const ROWS_PER_PIECE = 2048;
/** Of a number and the comma after it. */
const LONGEST_CELL = 26;
const [OPEN, CLOSE, COMMA, POINT, MINUS, ZERO] = [0x5b, 0x5d, 0x2c, 0x2e, 0x2d, 0x30];
const INT_LIMIT = 2 ** 31;

function writeText(bytes: Buffer, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  return at + text.length;
}

function writeWhole(bytes: Buffer, at: number, whole: number): number {
  let end = at + 1;
  for (let power = 10; power <= whole; power *= 10) end++;
  for (let i = end - 1, rest = whole | 0; i >= at; i--) {
    const tens = (rest / 10) | 0;
    bytes[i] = ZERO + rest - tens * 10;
    rest = tens;
  }
  return end;
}

/** Times and most measurements have at most three decimals, and need no search for their shortest spelling. */
function writeNumber(bytes: Buffer, at: number, value: number): number {
  const size = Math.abs(value);
  const thousandths = Math.round(size * 1000);
  if (!(size < INT_LIMIT && thousandths / 1000 === size))
    return writeText(bytes, at, Number.isFinite(value) ? String(value) : 'null');
  if (value < 0) bytes[at] = MINUS;
  const whole = Math.floor(size);
  let end = writeWhole(bytes, value < 0 ? at + 1 : at, whole);
  let rest = (thousandths - whole * 1000) | 0;
  if (rest > 0) bytes[end++] = POINT;
  for (let place = 100; rest > 0; place = (place / 10) | 0) {
    bytes[end++] = ZERO + ((rest / place) | 0);
    rest %= place;
  }
  return end;
}

function writeRows(columns: Float64Array[], from: number, to: number): Buffer {
  const bytes = Buffer.allocUnsafe((to - from) * (columns.length * LONGEST_CELL + 2));
  let at = 0;
  for (let row = from; row < to; row++) {
    if (row > 0) bytes[at++] = COMMA;
    bytes[at++] = OPEN;
    for (let column = 0; column < columns.length; column++) {
      at = writeNumber(bytes, at, columns[column]![row]!);
      bytes[at++] = COMMA;
    }
    bytes[at - 1] = CLOSE;
  }
  return bytes.subarray(0, at);
}

/** What JSON.stringify writes inside a list of these rows, in pieces, without an array for each row. */
export function* jsonRows(columns: Float64Array[]): Generator<Buffer> {
  const length = columns[0]?.length ?? 0;
  for (let from = 0; from < length; from += ROWS_PER_PIECE)
    yield writeRows(columns, from, Math.min(from + ROWS_PER_PIECE, length));
}
