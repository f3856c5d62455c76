import { fetchOk } from './servers';

const varint = (number) =>
  number < 128 ? [number] : [128 + (number % 128), ...varint(Math.floor(number / 128))];
const integer = (field, number) => [field * 8, ...varint(number)];
const nested = (field, bytes) => [field * 8 + 2, ...varint(bytes.length), ...bytes];

/** Snappy's form for bytes that are not compressed at all. */
function asOneLiteral(bytes) {
  const header = Buffer.from([0xfc, 0, 0, 0, 0]);
  header.writeUInt32LE(bytes.length - 1, 1);
  return Buffer.concat([Buffer.from(varint(bytes.length)), header, Buffer.from(bytes)]);
}

/** Native histograms, which promtool cannot write. Points are `[seconds, count]`, with all observations at zero. */
export function writeHistograms({ url }, labels, points) {
  const series = [
    ...Object.entries(labels).flatMap((pair) =>
      nested(
        1,
        pair.flatMap((text, n) => nested(n + 1, Buffer.from(text))),
      ),
    ),
    ...points.flatMap(([time, count]) =>
      nested(4, [...integer(1, count), ...integer(6, count), ...integer(15, time * 1000)]),
    ),
  ];
  return fetchOk(`${url}/api/v1/write`, { method: 'POST', body: asOneLiteral(nested(1, series)) });
}
