import { Injectable } from '@nestjs/common';
import { CatalogService } from '../catalog/catalog.service';
import { Database } from '../database/database';
import { ProviderDirectory } from '../directory/provider-directory';
import { canRun } from '../refresh/schedule';
import type { HealthDto } from './health.dto';

@Injectable()
export class HealthService {
  /** The providers known at start whose entries are still to come. Later ones never make us unready. */
  private awaited: string[] = [];

  constructor(
    private readonly directory: ProviderDirectory,
    private readonly catalog: CatalogService,
    private readonly database: Database,
  ) {}

  /** Once the stored catalog has been loaded. */
  start(): void {
    this.awaited = this.directory.all().map(({ provider }) => provider.id);
    this.review();
  }

  health(): HealthDto {
    this.review();
    const isUp = this.database.isHealthy;
    return {
      status: this.awaited.length > 0 ? 'starting' : isUp ? 'ok' : 'degraded',
      database: isUp ? 'up' : 'down',
    };
  }

  private review(): void {
    this.awaited = this.awaited.filter((id) => {
      const record = this.directory.find(id);
      if (!record || !canRun(record)) return false;
      const { state } = record;
      if (this.catalog.whyUnreadable(state) !== undefined) return false;
      return state.snapshotChecksum === null ? state.failures === 0 : !this.catalog.snapshotOf(id);
    });
  }
}
