export type { Flags } from './config/config-sources';
export { loadConfig } from './config/load-config';
export { createDataSource } from './database/data-source';
export { serve } from './serve';
