import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module';
import { ReadingModule } from '../reading/reading.module';
import { WebhooksModule } from '../webhooks/webhooks.module';
import { RefreshRequestsRepository } from './refresh-requests.repository';
import { RefreshWorkers } from './refresh-workers';
import { RefreshController } from './refresh.controller';
import { RefreshRepository } from './refresh.repository';
import { RefreshScheduler } from './refresh.scheduler';
import { RefreshService } from './refresh.service';
import { Refresher } from './refresher';
import { StatusService } from './status.service';

@Module({
  imports: [CatalogModule, ReadingModule, WebhooksModule],
  controllers: [RefreshController],
  providers: [
    RefreshRepository,
    RefreshRequestsRepository,
    RefreshScheduler,
    RefreshService,
    Refresher,
    StatusService,
    RefreshWorkers,
  ],
  exports: [RefreshScheduler, StatusService, RefreshWorkers],
})
export class RefreshModule {}
