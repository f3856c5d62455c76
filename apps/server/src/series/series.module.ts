import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module';
import { EntryReader } from './entry-reader';
import { SeriesController } from './series.controller';
import { SeriesService } from './series.service';

@Module({
  imports: [CatalogModule],
  controllers: [SeriesController],
  providers: [EntryReader, SeriesService],
})
export class SeriesModule {}
