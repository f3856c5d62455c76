export { combine, commonStep, consolidate, stepFor, tidy } from './consolidation';
export { type Consolidation, CONSOLIDATIONS, finiteOrNull, type Period, type Point } from './points';
export { summarize } from './summary';
export { Column } from './column';
export type { Grid } from './grid';
export type { Points, Series } from './series';
