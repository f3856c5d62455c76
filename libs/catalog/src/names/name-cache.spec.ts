import { Span } from '@metricat/patterns';
import { expect, it } from 'vitest';
import { NameCache } from './name-cache';

it.each([1, 10, 100, 30_000])(
  'keeps few names that never come again, and then notices %i that do',
  (count) => {
    const cache = new NameCache();
    const keptOf = (length, nameAt) =>
      Array.from({ length }, (_, n) => cache.idOf(Span.of(nameAt(n)))).filter((id) => id >= 0).length;
    expect(keptOf(50_000, (n) => `once.${n}`)).toBeLessThan(20_000);
    const again = (n) => `again.${n % count}`;
    keptOf(60_000, again);
    expect(keptOf(1000, again)).toBe(1000);
  },
);
