export type { Flags } from './config/config-sources';
export { loadConfig } from './config/load-config';
export { copyDatabase } from './database/copy-database';
export { createDataSource } from './database/data-source';
export { serve } from './serve';
