import { groupBy, inBatches } from '@metricat/base';
import type { Catalog } from '@metricat/catalog';
import { NO_POINTS } from '@metricat/series';
import { Injectable } from '@nestjs/common';
import { CatalogService } from '../catalog/catalog.service';
import { TaskRunner } from '../workers/task-runner';
import { Errand } from './errand';
import { MemoryBudget } from './memory-budget';
import { ProviderAsker, type ReadScope } from './provider-asker';
import type { Query, Reading, Wanted } from './reading';
import { SharedReads } from './shared-reads';
import { type Allotment, withinBudget } from './within-budget';

const BYTES_PER_CONNECTION = 256 * 1024;
const USUAL_CONNECTIONS = 6;
/** Entries that wait for a lower provider keep all their points, so only so many are under way at once. */
const FILLED_AT_ONCE = 50;

const NOT_IN_CATALOG: Reading = {
  series: NO_POINTS,
  consolidation: 'average',
  providers: [],
  warnings: [],
  errors: ['the catalog has no such entry'],
};

/** The one way to the points behind entries. */
@Injectable()
export class EntryReader {
  private readonly reads = new SharedReads<Reading[]>();

  constructor(
    private readonly catalog: CatalogService,
    private readonly asker: ProviderAsker,
    private readonly budget: MemoryBudget,
    private readonly tasks: TaskRunner,
  ) {}

  /** A reading for each of `wanted`. They count against the budget until `signal` is aborted, which the caller must see to. */
  read(wanted: Wanted[], query: Query, signal: AbortSignal): Promise<Reading[]> {
    const catalog = this.catalog.current;
    const names = wanted.map(({ entry, consolidation }) => [
      entry.origin,
      entry.source,
      entry.metric,
      consolidation,
    ]);
    return this.reads.join(JSON.stringify([catalog.version, query, names]), signal, (shared) =>
      this.withAllotment({ entries: wanted.length, points: query.count }, shared, async (allotment) => {
        const readings: Reading[] = [];
        const numbered = wanted.map((one, position) => ({ ...one, position }));
        await this.readEach(catalog, numbered, query, allotment, ({ position }, reading) => {
          allotment.workspace.hold(reading.series.times.length);
          readings[position] = reading;
        });
        return readings;
      }),
    );
  }

  /** Waits for room for so many entries of so many points. `work` may be started again, with more. */
  withAllotment<T>(
    { entries, points }: { entries: number; points: number },
    signal: AbortSignal,
    work: (allotment: Allotment) => Promise<T>,
  ): Promise<T> {
    const estimate = {
      bytes: Math.min(entries, USUAL_CONNECTIONS) * BYTES_PER_CONNECTION,
      points: entries * points,
    };
    return withinBudget({ budget: this.budget, tasks: this.tasks }, estimate, signal, work);
  }

  /** Hands `take` each reading as soon as it is whole. What that keeps of it, it must hold in the workspace. */
  async readEach<W extends Wanted>(
    catalog: Catalog,
    wanted: W[],
    query: Query,
    allotment: Allotment,
    take: (wanted: W, reading: Reading) => void | Promise<void>,
  ): Promise<void> {
    const errands: Errand[] = [];
    for (const one of wanted) {
      await allotment.workspace.pause();
      const holdings = catalog.locate(one.entry);
      if (holdings.length === 0) await take(one, NOT_IN_CATALOG);
      else
        errands.push(
          new Errand(holdings, one.consolidation, query, allotment.workspace, (reading) =>
            take(one, reading),
          ),
        );
    }
    await this.runAll(errands, { ...allotment, query });
  }

  private async runAll(errands: Errand[], scope: ReadScope): Promise<void> {
    const filled = errands.filter(({ mayBeFilled }) => mayBeFilled);
    const others = errands.filter(({ mayBeFilled }) => !mayBeFilled);
    await Promise.all([this.askInTurn(others, scope), this.askInWaves(filled, FILLED_AT_ONCE, scope)]);
  }

  /** Those that a wave has no room for go again, in smaller ones. */
  private async askInWaves(errands: Errand[], size: number, scope: ReadScope): Promise<void> {
    for (const wave of inBatches(errands, size)) {
      for (const errand of wave) errand.hasCompany = wave.length > 1;
      await this.askInTurn(wave, scope);
      const retries = wave.flatMap(({ retry }) => retry ?? []);
      await this.askInWaves(retries, Math.ceil(wave.length / 2), scope);
    }
  }

  /** Providers are asked in parallel, and what one leaves to do goes on to the next without waiting for the others. */
  private async askInTurn(errands: Errand[], scope: ReadScope): Promise<void> {
    scope.signal.throwIfAborted();
    const asking = Array.from(
      groupBy(errands, ({ holder }) => holder?.provider),
      async ([provider, share]) => {
        if (provider === undefined) return;
        await this.asker.ask(provider, share, scope);
        await this.askInTurn(share, scope);
      },
    );
    await Promise.all(asking);
  }
}
