import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module';
import { FunctionsController } from './functions.controller';

@Module({
  imports: [CatalogModule],
  controllers: [FunctionsController],
})
export class GraphiteModule {}
