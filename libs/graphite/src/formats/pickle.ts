import { floatsOf, marked, type Plain } from './plain';

/** The opcodes of protocol 2, which any Python reads. None of these can run code. */
const [PROTOCOL, STOP, MARK, NONE, TRUE, FALSE] = [0x80, 0x2e, 0x28, 0x4e, 0x88, 0x89];
const [INT, LONG, FLOAT, TEXT, LIST, DICT] = [0x4a, 0x8a, 0x47, 0x58, 0x6c, 0x64];
const FLOATS = { float: FLOAT, nil: NONE };

function* write(value: Plain): Generator<Buffer> {
  if (value === null) yield Buffer.of(NONE);
  else if (typeof value === 'boolean') yield Buffer.of(value ? TRUE : FALSE);
  else if (typeof value === 'string') {
    yield marked(TEXT, 4, (bytes) => bytes.writeUInt32LE(Buffer.byteLength(value)));
    yield Buffer.from(value);
  } else if (typeof value === 'number') {
    if (!Number.isSafeInteger(value)) yield* floatsOf(Float64Array.of(value), FLOATS);
    else if (Math.abs(value) < 2 ** 31) yield marked(INT, 4, (bytes) => bytes.writeInt32LE(value));
    else yield marked(LONG, 9, (bytes) => bytes.writeBigInt64LE(BigInt(value), bytes.writeUInt8(8)));
  } else {
    const isList = value instanceof Float64Array || Array.isArray(value);
    yield Buffer.of(MARK);
    if (value instanceof Float64Array) yield* floatsOf(value, FLOATS);
    else for (const item of Array.isArray(value) ? value : Object.entries(value).flat()) yield* write(item);
    yield Buffer.of(isList ? LIST : DICT);
  }
}

export function* pickle(value: Plain): Generator<Buffer> {
  yield Buffer.of(PROTOCOL, 2);
  yield* write(value);
  yield Buffer.of(STOP);
}
