import type { Task } from '@metricat/base';
import { type Catalog, type Entry, listSeries } from '@metricat/catalog';
import { BadRequestException, Injectable } from '@nestjs/common';
import { filtersOf } from '../catalog/entry-filters';
import { CatalogService } from '../catalog/catalog.service';
import { Config } from '../config/config';
import { EntryReader } from '../reading/entry-reader';
import { TaskRunner } from '../workers/task-runner';
import { rankEntries, rankGroups } from './ranking';
import { type Finding, Survey } from './survey';
import { parseUnusualRequest } from './unusual-request';
import type { FindUnusualDto, UnusualEntryDto, UnusualGroupDto } from './unusual.dto';

/** What a request is first given of the memory budget, as entries of this many points. It grows as needed. */
const USUAL = { entries: 16, points: 1024 };

export interface Ranking {
  page: (UnusualEntryDto | UnusualGroupDto)[];
  total: number;
  /** Of the whole selection. */
  findings: Finding[];
}

@Injectable()
export class UnusualService {
  constructor(
    private readonly catalogs: CatalogService,
    private readonly reader: EntryReader,
    private readonly tasks: TaskRunner,
    private readonly config: Config,
  ) {}

  /** `via` lists the instances that the request has come through. */
  async rank(query: FindUnusualDto, via: string[], signal: AbortSignal): Promise<Ranking> {
    const { reader } = this;
    const run = <T>(task: Task<T>) => this.tasks.run(task, () => signal.aborted);
    const askedAt = Math.floor(Date.now() / 1000);
    const request = parseUnusualRequest(query, askedAt);
    const catalog = this.catalogs.current;
    const selected = await run(this.select(catalog, query));

    const findings = await reader.withAllotment(USUAL, signal, (allotment) =>
      new Survey({ reader, catalog, allotment, via, askedAt }, request).of(selected),
    );
    const entries = await run(rankEntries(findings));
    const all = query.by ? await run(rankGroups(entries, query.by, query.combine)) : entries;
    const { offset, limit } = request.page;
    return { page: all.slice(offset, offset + limit), total: all.length, findings };
  }

  private *select(catalog: Catalog, query: FindUnusualDto): Task<Entry[]> {
    const limit = this.config.limits.unusual_series;
    const { total, series } = yield* listSeries(catalog, {
      ...(yield* filtersOf(catalog, query)),
      offset: 0,
      limit,
    });
    if (total > limit)
      throw new BadRequestException(
        `the filters match ${total} entries, which is more than ${limit} (limits.unusual_series)`,
      );
    const entries: Entry[] = [];
    for (const entry of series) {
      entries.push(entry);
      yield;
    }
    return entries;
  }
}
