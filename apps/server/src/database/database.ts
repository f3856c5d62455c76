import { Mutex } from 'async-mutex';
import type { DataSource, EntityManager } from 'typeorm';
import type { Config } from '../config/config';
import { createDataSource } from './data-source';
import { Installation } from './entities/installation.entity';

/** Large pages suit snapshots; their size can be set only before the first write. */
const PRAGMAS = [
  'page_size = 32768',
  'journal_mode = WAL',
  'journal_size_limit = 16777216',
  'synchronous = FULL',
];

/**
 * The only way to the database. TypeORM has one SQLite connection, on which overlapping work would
 * join, and be rolled back with, someone else's transaction. So all work takes its turn here.
 */
export class Database {
  private readonly turns = new Mutex();

  private constructor(
    private readonly dataSource: DataSource,
    readonly installationId: string,
  ) {}

  static async open(config: Config): Promise<Database> {
    const dataSource = await createDataSource(config).initialize();
    for (const pragma of PRAGMAS) await dataSource.query(`PRAGMA ${pragma}`);
    await dataSource.runMigrations();
    const { id } = await dataSource.manager.findOneByOrFail(Installation, {});
    return new Database(dataSource, id);
  }

  transaction<T>(work: (manager: EntityManager) => Promise<T>): Promise<T> {
    return this.turns.runExclusive(() => this.dataSource.transaction(work));
  }

  close(): Promise<void> {
    return this.turns.runExclusive(() => this.dataSource.destroy());
  }
}
