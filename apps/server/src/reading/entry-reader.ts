import { groupBy, inBatches } from '@metricat/base';
import { Injectable } from '@nestjs/common';
import { CatalogService } from '../catalog/catalog.service';
import { TaskRunner } from '../workers/task-runner';
import { Errand } from './errand';
import { MemoryBudget } from './memory-budget';
import { ProviderAsker, type ReadScope } from './provider-asker';
import type { Query, Reading, Wanted } from './reading';
import { SharedReads } from './shared-reads';
import { withinBudget } from './within-budget';

const BYTES_PER_CONNECTION = 256 * 1024;
const USUAL_CONNECTIONS = 6;
/** Entries that wait for a lower provider keep all their points, so only so many are under way at once. */
const FILLED_AT_ONCE = 50;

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
    const estimate = {
      bytes: Math.min(wanted.length, USUAL_CONNECTIONS) * BYTES_PER_CONNECTION,
      points: wanted.length * query.count,
    };
    return this.reads.join(JSON.stringify([catalog.version, query, names]), signal, (sharedSignal) =>
      withinBudget(
        { budget: this.budget, tasks: this.tasks },
        estimate,
        sharedSignal,
        async (workspace, signal) => {
          const errands = wanted.map(
            ({ entry, consolidation }) => new Errand(catalog.locate(entry), consolidation, query, workspace),
          );
          await this.runAll(errands, { query, workspace, signal });
          return errands.map(({ reading }) => reading);
        },
      ),
    );
  }

  private async runAll(errands: Errand[], scope: ReadScope): Promise<void> {
    const filled = errands.filter(({ mayBeFilled }) => mayBeFilled);
    const others = errands.filter(({ mayBeFilled }) => !mayBeFilled);
    const inWaves = async () => {
      for (const wave of inBatches(filled, FILLED_AT_ONCE)) await this.askInTurn(wave, scope);
    };
    await Promise.all([this.askInTurn(others, scope), inWaves()]);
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
