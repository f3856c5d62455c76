import { createDataSource, loadConfig } from '@metricat/server';

/** For TypeORM's command line: `npm run typeorm -- migration:show`. */
export default createDataSource(loadConfig({}, process.env));
