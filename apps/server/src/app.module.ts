import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, APP_PIPE } from '@nestjs/core';
import { BulkController } from './bulk/bulk.controller';
import { CatalogModule } from './catalog/catalog.module';
import { CheckPipe } from './http/check.pipe';
import { ErrorFilter } from './http/error.filter';
import { ReadOnlyGuard } from './http/read-only.guard';
import { MetaController } from './meta/meta.controller';
import { ProvidersModule } from './providers/providers.module';
import { RefreshModule } from './refresh/refresh.module';

@Module({
  imports: [ProvidersModule, RefreshModule, CatalogModule],
  controllers: [BulkController, MetaController],
  providers: [
    { provide: APP_FILTER, useClass: ErrorFilter },
    { provide: APP_GUARD, useClass: ReadOnlyGuard },
    { provide: APP_PIPE, useClass: CheckPipe },
  ],
})
export class AppModule {}
