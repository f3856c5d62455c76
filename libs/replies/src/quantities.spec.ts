import { expect, it } from 'vitest';
import { csvLines } from './csv';
import { axisMarks, formatQuantity } from './quantities';
import { unitOf } from './units';

it.each([
  [0.00005, null, '0.00005'],
  [5e-9, null, '5e-9'],
  [-0, null, '0'],
  [12_345, null, '12.35k'],
  [999_999, null, '1M'],
  [2.5e9, null, '2.5G'],
  [-2.5e9, 'packets/s', '-2.5G/s'],
  [1e30, null, '1e+12E'],
  [null, 'bytes', '–'],
  [NaN, 'bytes', '–'],
  [0, 'bytes', '0 B'],
  [1023, 'bytes', '1023 B'],
  [1.5 * 2 ** 30, 'bytes', '1.5 GiB'],
  [2048, 'MiB', '2 GiB'],
  [2048, 'bytes_per_second', '2 KiB/s'],
  [1500, 'kilobits/s', '1.5 Mbit/s'],
  [0.25, 'ratio', '25%'],
  [1200, 'percentage', '1200%'],
  [0.25, 'seconds/s', '25%'],
  [250, 'milliseconds/s', '25%'],
  [0.0042, 'seconds', '4.2 ms'],
  [90_000, 'milliseconds', '1.5 min'],
  [0, 'seconds', '0 s'],
  [41.5, 'Celsius', '41.5 °C'],
  [3, '/s', '3/s'],
  [3, 'constructor', '3'],
])('%s %s reads as %s', (value, unit, text) => {
  expect(formatQuantity(value, unitOf(unit))).toBe(text);
});

it('units share a base only if they measure the same', () => {
  const bases = ['bytes', 'KiB', 'bytes/s', 'packets/s', 'errors/s', null].map((text) => unitOf(text).base);
  expect(bases.map((base) => bases.indexOf(base))).toEqual([0, 0, 2, 3, 4, 5]);
});

it.each([
  [0, 3.2 * 2 ** 30, 'bytes', ['0 B', '1 GiB', '2 GiB', '3 GiB']],
  [0, 0.00006, null, ['0', '0.00002', '0.00004', '0.00006']],
  [-0.35, 0.35, null, ['-0.2', '0', '0.2']],
  [1_000_000_000.5, 1_000_000_003.9, null, ['1.000000001G', '1.000000002G', '1.000000003G']],
  [0, 0.045, 'seconds', ['0 s', '20 ms', '40 ms']],
  [1, 1, null, []],
])('an axis from %s to %s %s has round marks that differ', (low, high, unit, texts) => {
  expect(
    axisMarks(low, high * (low === high ? 1 : 1 + 1e-12), unitOf(unit), 5).map(([, text]) => text),
  ).toEqual(texts);
});

it.each([
  ['cpu{a="b,c"}', '"cpu{a=""b,c""}"'],
  ['=1+1', `"'=1+1"`],
  ['\t@SUM(A1)', `"'\t@SUM(A1)"`],
  ['007', `"'007"`],
  ['Mar-1', `"'Mar-1"`],
  ['TRUE', `"'TRUE"`],
  ['zürich', '"zürich"'],
])('CSV keeps the name %j as text', (name, cell) => {
  const points = [
    [60, -1.5],
    [120.5, null],
  ];
  expect([...csvLines([{ name, unit: 'bytes', points }])]).toEqual([
    'series,time,value,unit',
    `${cell},1970-01-01T00:01:00Z,-1.5,"bytes"`,
    `${cell},1970-01-01T00:02:00.500Z,,"bytes"`,
  ]);
});
