import type { Limits } from '../../config/config';
import { pastLimit } from '../../http/input-limits';
import type { Parameters } from '../parameters';

/** The globs, conditions or the like in a parameter. They are compiled in one go, so together they count as one target. */
export function patternsIn(parameters: Parameters, name: string, limits: Limits): string[] {
  const texts = parameters.all(name);
  if (texts.reduce((length, text) => length + text.length, 0) > limits.graphite_target_length)
    throw pastLimit(name, 'characters', limits, 'graphite_target_length');
  return texts;
}
