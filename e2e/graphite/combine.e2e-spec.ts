import { expect, it } from 'vitest';
import { TARGETS } from './cases/combine';
import { useDifferential } from './support/differential';

const { expectSame } = useDifferential();

it.each(TARGETS)('%s gives what graphite-web gives', async (target) => {
  expect(await expectSame(target)).not.toEqual([]);
});
