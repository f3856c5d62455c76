import type { Family } from '../language/declaration';

export const filter: Family = { group: 'Filter Series', functions: {} };
