import type { Family } from '../language/declaration';

export const combine: Family = { group: 'Combine', functions: {} };
