import { compareCodePoints, inBatches } from '@metricat/base';
import { entryCount } from '@metricat/catalog';
import { Injectable } from '@nestjs/common';
import { Mutex } from 'async-mutex';
import { In } from 'typeorm';
import { Database } from '../database/database';
import { CatalogChange } from '../database/entities/catalog-change.entity';
import { ProviderDirectory, type ProviderRecord } from '../directory/provider-directory';
import type { GrowthDto } from './catalog.dto';
import { CatalogService } from './catalog.service';

/** The rows of one query are parsed in one go, and each provider has up to 20. */
const PROVIDERS_PER_QUERY = 25;

interface History {
  checksum: string | null;
  lastSuccess: number | null;
  growth: Omit<GrowthDto, 'id' | 'name'>;
}

/** Works back from the present size. Changes come newest first, and the one that began from nothing is no growth. */
function growthOf(entries: number, changes: CatalogChange[]): History['growth'] {
  const growth: History['growth'] = { entries, added: 0, removed: 0, changes: [] };
  for (const { time, difference } of changes) {
    const { added, removed } = difference;
    const after = entries - growth.added + growth.removed;
    if (after <= added - removed) break;
    growth.changes.unshift({ time: new Date(time).toISOString(), added, removed, entries: after });
    growth.added += added;
    growth.removed += removed;
  }
  return growth;
}

const netChange = ({ added, removed }: GrowthDto) => Math.abs(added - removed);

/** How the providers' sizes have changed. Only those that have been refreshed since the last request are read again. */
@Injectable()
export class CatalogGrowth {
  private readonly histories = new Map<string, History>();
  private readonly reading = new Mutex();

  constructor(
    private readonly database: Database,
    private readonly directory: ProviderDirectory,
    private readonly catalogs: CatalogService,
  ) {}

  /** The served providers that have changed, with the largest change in size first. */
  async list(): Promise<GrowthDto[]> {
    await this.reading.runExclusive(() => this.update());
    return this.directory
      .all()
      .flatMap(({ provider: { id, name } }) => {
        const growth = this.histories.get(id)?.growth;
        return growth?.changes.length ? { id, name, ...growth } : [];
      })
      .sort((a, b) => netChange(b) - netChange(a) || b.added - a.added || compareCodePoints(a.name, b.name));
  }

  private isOutdated({ provider, state }: ProviderRecord): boolean {
    const known = this.histories.get(provider.id);
    return known?.checksum !== state.snapshotChecksum || known.lastSuccess !== state.lastSuccess;
  }

  private async update(): Promise<void> {
    for (const id of this.histories.keys()) if (!this.catalogs.snapshotOf(id)) this.histories.delete(id);
    const outdated = this.directory.all().flatMap((record) => {
      const { provider, state } = record;
      const snapshot = this.catalogs.snapshotOf(provider.id);
      // Until a new snapshot is served, its size is not known.
      if (!snapshot || !this.catalogs.isServing(state) || !this.isOutdated(record)) return [];
      return { id: provider.id, snapshot, lastSuccess: state.lastSuccess };
    });
    for (const batch of inBatches(outdated, PROVIDERS_PER_QUERY)) {
      const where = { providerId: In(batch.map(({ id }) => id)) };
      const changes = await this.database.read((manager) =>
        manager.find(CatalogChange, { where, order: { sequence: 'DESC' } }),
      );
      for (const { id, snapshot, lastSuccess } of batch) {
        // A refresh may have ended since the size was taken.
        const own = changes.filter(({ providerId, time }) => providerId === id && time <= (lastSuccess ?? 0));
        const growth = growthOf(entryCount(snapshot), own);
        this.histories.set(id, { checksum: snapshot.checksum, lastSuccess, growth });
      }
    }
  }
}
