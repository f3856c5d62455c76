import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../../e2e/support/patterns';
import { keyOfMeasurement, parseSeriesKey } from './series-key';

describe('parseSeriesKey', () => {
  it.each([
    ['uptime', 'uptime', {}],
    ['cpu,host=a,core=0', 'cpu', { host: 'a', core: '0' }],
    ['x\\,y\\ z=1,k\\=\\ =C:\\,x\\=y', 'x,y z=1', { 'k= ': 'C:,x=y' }],
    ['disk,path=c:\\dir', 'disk', { path: 'c:\\dir' }],
    ['m,__proto__=a', 'm', { ['__proto__']: 'a' }],
  ])('reads %s', (key, measurement, tags) => {
    expect(parseSeriesKey(key)).toEqual({ measurement, tags: new Map(Object.entries(tags)) });
  });

  it('reads back any key that InfluxDB can hold', () => {
    const name = fc
      .string({ unit: fc.constantFrom(...'a, =\\"é'), minLength: 1 })
      .filter((text) => !text.endsWith('\\'));
    const escape = (text) => text.replace(/[, =]/g, '\\$&');
    const property = fc.property(
      name,
      fc.uniqueArray(fc.tuple(name, name), { selector: ([key]) => key }),
      (measurement, tags) => {
        const key = [keyOfMeasurement(measurement), ...tags.map((tag) => tag.map(escape).join('='))].join(
          ',',
        );
        expect(parseSeriesKey(key)).toEqual({ measurement, tags: new Map(tags) });
      },
    );
    fc.assert(property, { seed: SEED, numRuns: 1000 });
  });
});

it('any text gives a key that is no longer than it', () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom(...'a, =\\\n') }), (text) => {
    const { measurement, tags } = parseSeriesKey(text);
    expect([measurement, ...tags].flat().join('').length).toBeLessThanOrEqual(text.length);
  });
  fc.assert(property, { seed: SEED, numRuns: 3000 });
});
