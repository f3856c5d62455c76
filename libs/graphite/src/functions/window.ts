import type { Family } from '../language/declaration';

export const window: Family = { group: 'Calculate', functions: {} };
