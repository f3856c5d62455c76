import { createHash } from 'node:crypto';
import { z } from 'zod';
import { BackendError, hasStatus, orFailure } from '../backend.error';
import type { ListingNotes } from '../connector';
import type { HttpClient } from '../http/http-client';
import { collect, readDocument } from '../json/json-reader';
import { type Names, stringsOf } from '../json/plain-names';
import { branchOf } from './branch-globs';
import { isRefusal, readNames, refuseText } from './replies';
import { barePathOf } from './targets';

/** Carbon stores tagged series under this branch, with names that are often only a hash. */
const STORAGE = '_tagged.';

export const findSeries = (client: HttpClient, expr = 'name=~.+'): AsyncGenerator<string[]> =>
  client.stream({ path: 'tags/findSeries', query: { expr } }, readNames);

/** The two paths under which Carbon may store a tagged series. */
export function storagePathsOf(name: string): string[] {
  const hash = createHash('sha256').update(name).digest('hex');
  const branch = `${STORAGE}${hash.slice(0, 3)}.${hash.slice(3, 6)}.`;
  return [branch + hash, branch + name.replaceAll('.', '_DOT_')];
}

const fileOf = (path: string): string => path.slice(branchOf(path).length);

/** Accounts for every tagged series: it is listed, or counted, or warned of. */
export class TaggedSeries {
  private readonly stored = new Map<string, string>();
  private isAnyCounted = false;
  private hasCountFailed = false;

  constructor(
    private readonly client: HttpClient,
    private readonly notes: ListingNotes,
    private readonly sourceTags: string[] | undefined,
  ) {}

  /** The paths that are series of their own. */
  withoutStorage(paths: Names): Names {
    if (!Array.isArray(paths) && !paths.anyStartsWith(STORAGE.charAt(0))) return paths;
    return stringsOf(paths).filter((path) => {
      if (!path.startsWith(STORAGE)) return true;
      if (this.sourceTags) this.stored.set(fileOf(path), path);
      else this.leaveOut(path);
      return false;
    });
  }

  /** VictoriaMetrics' series. It has a tagged one in its tree too, so one that no tag gives a source goes by its path. */
  bareUnlessSourced(series: string[]): string[] {
    const bared: string[] = [];
    const names = series.map((name) => {
      const path = barePathOf(name);
      if (path === name || this.sourceTags?.some((key) => key === 'name' || name.includes(`;${key}=`)))
        return name;
      bared.push(name);
      return path;
    });
    if (bared.length > 0)
      this.notes.warn(
        `${bared.length} series, such as ${JSON.stringify(bared[0])}, are listed by their paths alone: set source_tags to keep their tags`,
      );
    return [...new Set(names)];
  }

  /** Of names that come with their tags, those to be listed. */
  admit(names: string[]): string[] {
    return names.filter((name) => {
      if (!this.sourceTags || !/;[^;=]*(?:;|$)/.test(name)) return true;
      this.notes.skip(name, 'invalid', 'a name or a tag has a semicolon, which Graphite cannot spell');
      return false;
    });
  }

  /** Comes after the tree, whose files it checks off. */
  async *list(): AsyncGenerator<string[]> {
    try {
      for await (const names of findSeries(this.client)) {
        // A series with no tag but its name has come with the tree already.
        const tagged = names.filter((name) => name.includes(';'));
        if (this.stored.size > 0)
          for (const path of tagged.flatMap(storagePathsOf)) this.stored.delete(fileOf(path));
        yield this.admit(tagged);
      }
    } catch (error) {
      if (!hasStatus(error, 404)) throw error;
      this.notes.warn('source_tags has no effect: the server has no /tags/findSeries');
      if (this.stored.size === 0) await this.countHidden();
    }
    for (const path of this.stored.values())
      this.notes.skip(path, 'unmatched', "they are tagged, but not in Graphite's tag database");
  }

  /** carbonapi hides the storage from `find`, and has no `findSeries`. */
  async accountForHidden(): Promise<void> {
    if (this.isAnyCounted) return;
    const hasTagDatabase = await this.forCount(() => collect(findSeries(this.client, 'name=metricat')));
    if (!hasTagDatabase) await this.countHidden();
  }

  private async countHidden(): Promise<void> {
    const { client } = this;
    const expand = { path: 'metrics/expand', query: { query: `${STORAGE}*.*.*`, leavesOnly: '1' } };
    const files = await this.forCount(() =>
      collect(client.stream(expand, (reply) => readNames(reply, ['results']))),
    );
    for (const path of files ?? [])
      this.notes.skip(path, 'unmatched', 'they are tagged, and this server cannot list those');
    if (files?.length) return;

    const values = { path: 'tags/autoComplete/values', query: { tag: 'name', limit: '1' } };
    const [name] =
      (await this.forCount(() =>
        client.read(values, (reply) => readDocument(refuseText(reply), z.array(z.string()).catch([]))),
      )) ?? [];
    if (name !== undefined)
      this.notes.warn(
        `tagged series, such as those named ${JSON.stringify(name)}, are left out: this server cannot list them`,
      );
  }

  /** A refusal only shows what the server lacks. Any other failure ends the count, but not the listing. */
  private async forCount(request: () => Promise<string[]>): Promise<string[] | undefined> {
    if (this.hasCountFailed) return undefined;
    const names = await orFailure(request());
    if (!(names instanceof BackendError)) return names;
    this.hasCountFailed = !isRefusal(names);
    if (this.hasCountFailed)
      this.notes.warn(`cannot count the tagged series that are left out: ${names.message}`);
    return undefined;
  }

  private leaveOut(name: string): void {
    this.isAnyCounted = true;
    this.notes.skip(name, 'unmatched', 'they are tagged: set source_tags to list them');
  }
}
