export * from './csv';
export * from './quantities';
export * from './schemas';
export * from './units';
export * from './wording';
