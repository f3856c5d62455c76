import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { FoldingLog } from './folding-log';

let lines, log;

beforeEach(() => {
  vi.useFakeTimers();
  lines = [];
  const write = ({ repeated }, message) => lines.push(repeated ? `${message} x${repeated}` : message);
  log = new FoldingLog({ debug: write, info: write, warn: write, error: write });
});
afterEach(() => vi.useRealTimers());

it('folds repeats into one line that follows later', () => {
  for (const error of ['a', 'a', 'b', 'a']) log.warn({ error }, `failed ${error}`);
  expect(lines).toEqual(['failed a', 'failed b']);
  vi.runAllTimers();
  log.warn({ error: 'a' }, 'failed a');
  expect(lines.slice(2)).toEqual(['failed a x2', 'failed a']);
});

it('shows a failure that follows a success', () => {
  for (const level of ['warn', 'warn', 'info', 'warn']) log[level]({ provider: 'p' }, level);
  expect(lines).toEqual(['warn', 'warn x1', 'info', 'warn']);
});
