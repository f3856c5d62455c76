import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module';
import { Config } from '../config/config';
import { RefreshController } from './refresh.controller';
import { RefreshRepository } from './refresh.repository';
import { RefreshScheduler } from './refresh.scheduler';
import { RefreshService } from './refresh.service';
import { Refresher } from './refresher';
import { StatusService } from './status.service';
import { WorkerPool } from './worker-pool';

const createPool = ({ refresh }: Config) =>
  new WorkerPool({
    script: join(__dirname, 'worker', 'refresh.worker.js'),
    size: refresh.workers ?? Math.min(Math.max(availableParallelism(), 2), 4),
    heapMb: refresh.worker_memory_mb,
  });

@Module({
  imports: [CatalogModule],
  controllers: [RefreshController],
  providers: [
    RefreshRepository,
    RefreshScheduler,
    RefreshService,
    Refresher,
    StatusService,
    { provide: WorkerPool, useFactory: createPool, inject: [Config] },
  ],
  exports: [StatusService, WorkerPool],
})
export class RefreshModule {}
