export { type Flags, loadConfig } from './config/config';
export { createDataSource } from './database/data-source';
export { serve } from './serve';
