import type { Family } from '../language/declaration';

export const transform: Family = { group: 'Transform', functions: {} };
