export * from './catalog';
export * from './csv';
export * from './data-schemas';
export * from './quantities';
export * from './schemas';
export * from './units';
export * from './wording';
