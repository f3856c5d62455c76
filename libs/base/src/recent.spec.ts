import { expect, it } from 'vitest';
import { Recent } from './recent';

it('makes a value once, also a zero, until it is full', () => {
  const [recent, made] = [new Recent(2), []];
  const values = [0, 1, 0, 1, 2, 2, 0].map((key) => recent.get(key, () => (made.push(key), key * 10)));
  expect(values).toEqual([0, 10, 0, 10, 20, 20, 0]);
  expect(made).toEqual([0, 1, 2, 0]);
});
