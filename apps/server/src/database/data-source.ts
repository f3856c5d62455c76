import { DataSource } from 'typeorm';
import type { Config } from '../config/config';
import { CatalogChange } from './entities/catalog-change.entity';
import { Installation } from './entities/installation.entity';
import { Provider } from './entities/provider.entity';
import { RefreshState } from './entities/refresh-state.entity';
import { CreateSchema1797600000000 } from './migrations/1797600000000-CreateSchema';

export function createDataSource(config: Config): DataSource {
  return new DataSource({
    type: 'sqlite',
    database: config.databasePath,
    busyTimeout: 5000,
    entities: [CatalogChange, Installation, Provider, RefreshState],
    migrations: [CreateSchema1797600000000],
    migrationsTableName: 'metricat_migrations',
  });
}
