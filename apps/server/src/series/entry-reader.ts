import { groupBy, messageOf } from '@metricat/base';
import type { Entry } from '@metricat/catalog';
import { type Readings, readSeries, type Window } from '@metricat/connectors';
import type { Point } from '@metricat/series';
import { Injectable } from '@nestjs/common';
import { openBackend } from '../access/connection';
import { UpstreamAccess } from '../access/upstream-access';
import { CatalogService } from '../catalog/catalog.service';
import { Config } from '../config/config';
import { ProviderDirectory } from '../directory/provider-directory';

export interface Reading {
  points: Point[];
  /** The one that answered, if any did. */
  provider?: string;
  /** Of the providers that were asked before it, or of all. */
  failures: string[];
}

/** An entry that is still to be read, and the providers that are still to be asked, best first. */
interface Errand {
  holders: { provider: string; locator: string }[];
  reading: Reading;
}

/** Reads entries from the best provider that answers. */
@Injectable()
export class EntryReader {
  constructor(
    private readonly catalog: CatalogService,
    private readonly directory: ProviderDirectory,
    private readonly upstreams: UpstreamAccess,
    private readonly config: Config,
  ) {}

  async read<T extends Entry>(entries: T[], window: Window, signal: AbortSignal): Promise<Map<T, Reading>> {
    const errands = entries.map((entry) => {
      const holders = this.catalog.current.locate(entry);
      const reading: Reading = {
        points: [],
        failures: holders.length > 0 ? [] : ['the catalog has no such entry'],
      };
      return { entry, holders, reading };
    });
    await this.askBest(errands, window, signal);
    return new Map(errands.map(({ entry, reading }) => [entry, reading]));
  }

  /** Providers are asked in parallel, and what one fails to give goes on to the next without waiting for the others. */
  private async askBest(errands: Errand[], window: Window, signal: AbortSignal): Promise<void> {
    const asking = Array.from(
      groupBy(errands, ({ holders }) => holders[0]?.provider),
      async ([provider, share]) => {
        if (provider === undefined || signal.aborted) return;
        const locatorOf = ({ holders }: Errand) => holders[0]?.locator ?? '';
        const answers = await this.ask(provider, share.map(locatorOf), window, signal);
        const failed = share.filter((errand) => {
          const answer = answers.get(locatorOf(errand)) ?? [];
          if (answer instanceof Error) errand.reading.failures.push(`${provider}: ${answer.message}`);
          else Object.assign(errand.reading, { points: answer, provider });
          return answer instanceof Error;
        });
        await this.askBest(
          failed.map(({ holders, reading }) => ({ holders: holders.slice(1), reading })),
          window,
          signal,
        );
      },
    );
    await Promise.all(asking);
  }

  private async ask(
    name: string,
    locators: string[],
    window: Window,
    signal: AbortSignal,
  ): Promise<Readings> {
    const seconds = this.config.limits.points_seconds;
    const controller = new AbortController();
    const deadline = setTimeout(
      () => controller.abort(new Error(`no answer in ${seconds} s (limits.points_seconds)`)),
      seconds * 1000,
    );
    // A read from a hung mount takes no notice of the abort.
    const givenUp = new Promise<never>((_, reject) =>
      controller.signal.addEventListener('abort', () =>
        reject(new Error(messageOf(controller.signal.reason))),
      ),
    );
    givenUp.catch(() => undefined);
    signal.addEventListener('abort', () => controller.abort(), { signal: controller.signal });
    try {
      const record = this.directory.all().find(({ provider }) => provider.name === name);
      if (!record) throw new Error('the provider has just been renamed or deleted');
      const backend = openBackend(
        this.upstreams.connectionFor(record.provider, 'points_bytes'),
        controller.signal,
      );
      return await Promise.race([readSeries(backend, locators, window), givenUp]);
    } catch (error) {
      return new Map(locators.map((locator) => [locator, new Error(messageOf(error))]));
    } finally {
      clearTimeout(deadline);
      controller.abort();
    }
  }
}
