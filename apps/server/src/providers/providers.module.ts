import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module';
import { RefreshModule } from '../refresh/refresh.module';
import { ApplyService } from './apply.service';
import { ProviderEditor } from './provider-editor';
import { ProvidersController } from './providers.controller';
import { ProvidersRepository } from './providers.repository';
import { ProvidersService } from './providers.service';

@Module({
  imports: [CatalogModule, RefreshModule],
  controllers: [ProvidersController],
  providers: [ApplyService, ProviderEditor, ProvidersRepository, ProvidersService],
})
export class ProvidersModule {}
