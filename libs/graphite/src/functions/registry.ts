import type { Family, GraphiteFunction, Group } from '../language/declaration';
import { alias } from './alias';
import { combine } from './combine';
import { filter } from './filter';
import { grouping } from './grouping';
import { legend } from './legend';
import { ratios } from './ratios';
import { sources } from './sources';
import { transform } from './transform';
import { window } from './window';

const FAMILIES: Family[] = [alias, combine, filter, grouping, legend, ratios, sources, transform, window];

export const FUNCTIONS: ReadonlyMap<string, GraphiteFunction & { group: Group }> = new Map(
  FAMILIES.flatMap(({ group, functions }) =>
    Object.entries(functions).map(([name, declared]) => [name, { group, ...declared }] as const),
  ),
);
