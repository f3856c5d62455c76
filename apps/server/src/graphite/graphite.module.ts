import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module';
import { CatalogEvents } from './catalog-events';
import { FunctionsController } from './functions.controller';

@Module({
  imports: [CatalogModule],
  controllers: [FunctionsController],
  providers: [CatalogEvents],
})
export class GraphiteModule {}
