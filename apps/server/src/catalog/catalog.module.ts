import { Module } from '@nestjs/common';
import { CatalogController } from './catalog.controller';
import { CatalogResponder } from './catalog.responder';
import { CatalogService } from './catalog.service';
import { SnapshotsRepository } from './snapshots.repository';
import { TaskRunner } from './task-runner';

@Module({
  controllers: [CatalogController],
  providers: [CatalogResponder, CatalogService, SnapshotsRepository, TaskRunner],
  exports: [CatalogService, SnapshotsRepository, TaskRunner],
})
export class CatalogModule {}
