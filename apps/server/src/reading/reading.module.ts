import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module';
import { EntryReader } from './entry-reader';
import { MemoryBudget } from './memory-budget';
import { ProviderAsker } from './provider-asker';

@Module({
  imports: [CatalogModule],
  providers: [EntryReader, MemoryBudget, ProviderAsker],
  exports: [EntryReader, MemoryBudget],
})
export class ReadingModule {}
