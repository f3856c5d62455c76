import { Module } from '@nestjs/common';
import { RefreshModule } from '../refresh/refresh.module';
import { PreviewController } from './preview.controller';
import { PreviewService } from './preview.service';

@Module({
  imports: [RefreshModule],
  controllers: [PreviewController],
  providers: [PreviewService],
})
export class PreviewModule {}
