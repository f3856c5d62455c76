import { Module } from '@nestjs/common';
import { CatalogGrowth } from './catalog-growth';
import { CatalogController } from './catalog.controller';
import { CatalogResponder } from './catalog.responder';
import { CatalogService } from './catalog.service';
import { SnapshotsRepository } from './snapshots.repository';

@Module({
  controllers: [CatalogController],
  providers: [CatalogGrowth, CatalogResponder, CatalogService, SnapshotsRepository],
  exports: [CatalogService, SnapshotsRepository],
})
export class CatalogModule {}
