import { type DynamicModule, Module } from '@nestjs/common';
import { UpstreamAccess } from './access/upstream-access';
import { Config } from './config/config';
import { Database } from './database/database';
import { ProviderDirectory } from './directory/provider-directory';
import { Log } from './logging/log';
import { TaskRunner } from './workers/task-runner';

export interface Core {
  config: Config;
  log: Log;
  database: Database;
}

/** What every feature needs, made before Nest starts so that a failure can be explained plainly. */
@Module({})
export class CoreModule {
  static of({ config, log, database }: Core): DynamicModule {
    const providers = [
      { provide: Config, useValue: config },
      { provide: Log, useValue: log },
      { provide: Database, useValue: database },
      ProviderDirectory,
      UpstreamAccess,
      TaskRunner,
    ];
    return { module: CoreModule, global: true, providers, exports: providers };
  }
}
