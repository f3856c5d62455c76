import { floatsOf, marked, type Plain } from './plain';

const [NIL, FALSE, TRUE, FLOAT, INT, TEXT, ARRAY, MAP] = [0xc0, 0xc2, 0xc3, 0xcb, 0xd3, 0xdb, 0xdd, 0xdf];
const FLOATS = { float: FLOAT, nil: NIL };

const header = (marker: number, length: number) => marked(marker, 4, (bytes) => bytes.writeUInt32BE(length));

/** carbonapi needs times as integers and values as floats even when they are whole, which no library lets one mix. */
export function* msgpack(value: Plain): Generator<Buffer> {
  if (value === null) yield Buffer.of(NIL);
  else if (typeof value === 'boolean') yield Buffer.of(value ? TRUE : FALSE);
  else if (typeof value === 'string')
    yield Buffer.concat([header(TEXT, Buffer.byteLength(value)), Buffer.from(value)]);
  else if (typeof value === 'number') {
    if (Number.isSafeInteger(value)) yield marked(INT, 8, (bytes) => bytes.writeBigInt64BE(BigInt(value)));
    else yield* floatsOf(Float64Array.of(value), FLOATS);
  } else if (value instanceof Float64Array) {
    yield header(ARRAY, value.length);
    yield* floatsOf(value, FLOATS);
  } else {
    const items = Array.isArray(value) ? value : Object.entries(value).flat();
    yield Array.isArray(value) ? header(ARRAY, items.length) : header(MAP, items.length / 2);
    for (const item of items) yield* msgpack(item);
  }
}
