import type { Family } from '../language/declaration';

export const alias: Family = { group: 'Alias', functions: {} };
