export { type LineFilter, LinePattern } from './line-pattern';
export { type NameFilter, parseNameFilter, passesFilter } from './name-filter';
export { captured, Pattern } from './pattern';
export { PatternError, patternProblem } from './pattern.error';
export { Replacement } from './replacement';
export type { RequiredText } from './required-text';
export { globSize, type PatternLimits, patternSize, sizeProblem } from './size';
export { patternSlips, templateSlips } from './slips';
export { copyBytes, grownSize, Scratch, Span, viewOf } from './span';
