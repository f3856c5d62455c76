import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module';
import { RefreshModule } from '../refresh/refresh.module';
import { HealthService } from './health.service';
import { Metrics } from './metrics';
import { MonitoringController } from './monitoring.controller';

@Module({
  imports: [CatalogModule, RefreshModule],
  controllers: [MonitoringController],
  providers: [HealthService, Metrics],
})
export class MonitoringModule {}
