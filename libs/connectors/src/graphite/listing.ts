import { inBatches, messageOf } from '@metricat/base';
import { BackendError, hasStatus, orFailure, TimeoutError } from '../backend.error';
import type { ListingNotes } from '../connector';
import type { HttpClient } from '../http/http-client';
import { readNameList } from '../json/json-reader';
import { type Names, stringsOf } from '../json/plain-names';
import { BranchReader } from './branch-reader';
import { TreeWalk } from './find-walk';
import type { GraphiteSettings } from './graphite.settings';
import { refuseText } from './replies';
import { TaggedSeries } from './tagged-series';
import { INDEX_CAP, type VictoriaMetrics } from './victoria-metrics';

const NOT_OFFERED = [404, 405, 501];
/** graphite-web goes on building an index that it has given up on, and until it is done, `find` times out too. */
const BUSY_MS = 180_000;
const NAMES_PER_BATCH = 10_000;

const isTooSlow = (error: unknown): boolean =>
  hasStatus(error, 500, 502, 504) || error instanceof TimeoutError;

/** Graphite 0.9.9 and 0.9.10 put a dot in front. */
const withoutLeadingDots = (paths: Names): Names =>
  Array.isArray(paths) || paths.anyStartsWith('.')
    ? stringsOf(paths).map((path) => path.replace(/^\./, ''))
    : paths;

/** One listing of a server, by the way that the `listing` setting and the server allow. */
export class Listing {
  /** Known once the names have ended. */
  isVictoriaMetrics = false;
  /** The names came with their tags. */
  private isBySeries = false;
  private readonly tagged: TaggedSeries;

  constructor(
    private readonly client: HttpClient,
    private readonly settings: GraphiteSettings,
    private readonly victoria: VictoriaMetrics,
    private readonly notes: ListingNotes,
  ) {
    this.tagged = new TaggedSeries(client, notes, settings.source_tags);
  }

  async *names(): AsyncGenerator<Names> {
    const { listing, source_tags } = this.settings;
    const ways = {
      auto: () => this.fromEither(),
      index: () => this.fromIndex(),
      find: () => this.fromTree(),
    };
    for await (const paths of ways[listing]()) yield this.tagged.withoutStorage(paths);
    if (source_tags !== undefined && !this.isBySeries) yield* this.tagged.list();
  }

  private async *fromEither(): AsyncGenerator<Names> {
    let hasBegun = false;
    try {
      for await (const paths of this.fromIndex()) {
        hasBegun = true;
        yield paths;
      }
    } catch (error) {
      if (hasBegun) throw error;
      if (hasStatus(error, ...NOT_OFFERED)) yield* this.fromTree();
      else if (isTooSlow(error)) yield* this.fromTreeAfter(messageOf(error));
      else throw error;
    }
  }

  private async *fromTreeAfter(failure: string): AsyncGenerator<string[]> {
    try {
      yield* this.fromTree(Date.now() + BUSY_MS);
    } catch (error) {
      throw error instanceof BackendError ? new BackendError(`${failure}; then ${error.message}`) : error;
    }
    this.notes.warn(
      `the index failed, so the tree was walked; set listing to find to go straight there (${failure})`,
    );
  }

  private async *fromIndex(): AsyncGenerator<Names> {
    // What may be VictoriaMetrics' index is held back. Any other is remembered for as long as it may end at that cap.
    const index = { isHeld: false, size: 0, start: new Array<Names>() };
    const batches = this.client.stream({ path: 'metrics/index.json' }, (reply) => {
      index.isHeld = reply.header('x-server-hostname') !== undefined;
      return readNameList(refuseText(reply));
    });
    for await (const paths of batches) {
      index.size += paths.length;
      if (index.isHeld || index.size <= INDEX_CAP) index.start.push(paths);
      if (!index.isHeld) yield withoutLeadingDots(paths);
    }
    if (!index.isHeld && index.size !== INDEX_CAP) return;

    await this.identify();
    const isAvoidable = this.isVictoriaMetrics && this.settings.listing === 'auto';
    const series = isAvoidable ? await this.seriesInPlaceOf('index') : undefined;
    if (series) {
      yield* this.bySeries(series, index.isHeld ? [] : index.start.flatMap(stringsOf));
      return;
    }
    if (index.isHeld) yield* index.start;
    if (index.size === (this.isVictoriaMetrics ? await this.victoria.indexCap() : INDEX_CAP))
      this.notes.warn(
        `the index has exactly ${index.size} names, so some may be missing: VictoriaMetrics stops there (-search.maxTagValues)`,
      );
  }

  private async *fromTree(busyUntil = 0): AsyncGenerator<string[]> {
    const reader = new BranchReader(this.client, this.notes, busyUntil);
    const root = await reader.root().catch(async (error: unknown) => {
      // VictoriaMetrics refuses a level with more names than its cap.
      if (!hasStatus(error, 400, 422) || !(await this.victoria.isThere())) throw error;
    });
    if (!root) {
      this.isVictoriaMetrics = true;
      yield* this.bySeries(await this.victoria.allSeries());
      return;
    }
    if (root.mayBeVictoriaMetrics) await this.identify();
    const series = this.isVictoriaMetrics ? await this.seriesInPlaceOf('tree') : undefined;
    if (series) {
      yield* this.bySeries(series);
      return;
    }
    yield* new TreeWalk(reader, this.notes).leavesBelow(root.nodes);
    const mayHideTagged = !root.isNamesOnly && !this.isVictoriaMetrics;
    if (this.settings.source_tags === undefined && mayHideTagged) await this.tagged.accountForHidden();
  }

  private async identify(): Promise<void> {
    const answer = await orFailure(this.victoria.isThere());
    if (answer instanceof BackendError)
      this.notes.warn(`cannot tell if this is VictoriaMetrics, which may leave names out: ${answer.message}`);
    else this.isVictoriaMetrics = answer;
  }

  private async seriesInPlaceOf(fallback: 'index' | 'tree'): Promise<string[] | undefined> {
    const series = await orFailure(this.victoria.allSeries());
    if (!(series instanceof BackendError)) return series;
    this.notes.warn(
      `the series could not be listed, so the names are from the ${fallback} (${series.message})`,
    );
    return undefined;
  }

  private *bySeries(series: string[], alreadyListed: string[] = []): Generator<string[]> {
    this.isBySeries = true;
    const given = new Set(alreadyListed);
    const names = this.tagged.bareUnlessSourced(series).filter((name) => !given.has(name));
    for (const batch of inBatches(names, NAMES_PER_BATCH)) yield this.tagged.admit(batch);
  }
}
