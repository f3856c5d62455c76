import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module';
import { ReadingModule } from '../reading/reading.module';
import { CatalogEvents } from './catalog-events';
import { FunctionsController } from './functions.controller';
import { RenderController } from './render/render.controller';
import { RenderService } from './render/render.service';

@Module({
  imports: [CatalogModule, ReadingModule],
  controllers: [FunctionsController, RenderController],
  providers: [CatalogEvents, RenderService],
})
export class GraphiteModule {}
