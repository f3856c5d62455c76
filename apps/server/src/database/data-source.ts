import sqlite3 from 'sqlite3';
import { DataSource } from 'typeorm';
import type { Config } from '../config/config';
import { CatalogChange } from './entities/catalog-change.entity';
import { Delivery } from './entities/delivery.entity';
import { Installation } from './entities/installation.entity';
import { Provider } from './entities/provider.entity';
import { RefreshState } from './entities/refresh-state.entity';
import { CreateSchema1797600000000 } from './migrations/1797600000000-CreateSchema';
import { AddMaxLoss1797724800000 } from './migrations/1797724800000-AddMaxLoss';
import { AddDeliveries1797728400000 } from './migrations/1797728400000-AddDeliveries';
import { poolOptions } from './postgres/connection-options';

export const MIGRATIONS = [CreateSchema1797600000000, AddMaxLoss1797724800000, AddDeliveries1797728400000];
export const MIGRATIONS_TABLE = 'metricat_migrations';

/** TypeORM turns on the driver's verbose mode, which formats the arguments and takes a stack trace for every query. */
const driver = { verbose: () => sqlite3 };

export function createDataSource(config: Pick<Config, 'storage' | 'refresh'>): DataSource {
  const common = {
    entities: [CatalogChange, Delivery, Installation, Provider, RefreshState],
    migrations: MIGRATIONS,
    migrationsTableName: MIGRATIONS_TABLE,
  };
  return config.storage.driver === 'sqlite'
    ? new DataSource({ ...common, type: 'sqlite', driver, database: config.storage.path, busyTimeout: 5000 })
    : new DataSource({ ...common, type: 'postgres', installExtensions: false, extra: poolOptions(config) });
}
