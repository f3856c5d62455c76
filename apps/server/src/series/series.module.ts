import { Module } from '@nestjs/common';
import { ReadingModule } from '../reading/reading.module';
import { SeriesController } from './series.controller';
import { SeriesService } from './series.service';

@Module({
  imports: [ReadingModule],
  controllers: [SeriesController],
  providers: [SeriesService],
})
export class SeriesModule {}
