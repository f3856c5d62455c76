import { expect, it } from 'vitest';
import { useDifferential } from './support/differential';

const { expectSame } = useDifferential();

it.each([
  'lab.web1.cpu.user',
  'lab.*.cpu.{user,system}',
  'lab.web[12].cpu.us?r',
  'lab.mixed.load.*',
  'template(lab.$1.cpu.$2, "web1", "user")',
  'template(lab.$host.cpu.*, host="web2")',
])('%s gives what graphite-web gives', async (target) => {
  expect(await expectSame(target)).not.toEqual([]);
});
