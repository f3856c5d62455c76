import { messageOf } from '@metricat/base';
import type { Period, Points } from '@metricat/series';
import { z } from 'zod';
import { hasStatus } from '../backend.error';
import type { HttpClient, Reply } from '../http/http-client';
import { tryParse } from '../json/json-cursor';
import { conform, unexpected } from '../json/json-reader';
import { pointsIn, pointsOf, readTables } from '../json/table-reader';
import type { Workspace } from '../reading/reading';

/** Netdata takes a time within three years of the epoch as relative to now. */
const EARLIEST_TIME = 100_000_000;
/** Of the 8,192 bytes that the agent reads of a URL. */
const LONGEST_PATTERN = 4000;

const wrapper = z.object({
  update_every: z.number().positive(),
  view_update_every: z.number().positive(),
  first_entry: z.number(),
  last_entry: z.number(),
  dimension_ids: z.array(z.string()),
  /** Only if the agent has no such chart open, and took what was asked for as a pattern. */
  chart_ids: z.array(z.string()).optional(),
  /** Agents from before there were tiers lack it. */
  db_points_per_tier: z.array(z.number()).optional(),
});

export interface DataQuery extends Period {
  tier?: number;
  /** About so many groups of rows. Without it, the rows of the tier, of which the agent gives 86,400 at most. */
  points?: number;
  group?: string;
}

export interface DataReply {
  /** The seconds that each row of this reply covers. */
  step: number;
  /** The chart's present `update_every`. */
  finestStep: number;
  /** The first and the last stamp that any of the dimensions has in any tier. */
  kept: Period;
  /** For each tier, how many stored values went into the reply. */
  valuesRead: number[] | undefined;
  /** The dimensions in the reply, asked for or not. */
  width: number;
  /** Those that were asked for, unless the agent has kept nothing of them from that time. */
  rows: Map<string, Points>;
}

/** A list of patterns cannot spell every id, so it ends with `*` where that stops being safe. */
function patternFor(ids: string[]): string {
  const patterns = new Set(ids.map((id) => id.replace(/(?:^ | $|[^\p{L}\p{N}_ .:/-]).*/su, '*')));
  const list = [...patterns].join('|');
  return encodeURIComponent(list).length > LONGEST_PATTERN ? '*' : list;
}

/** Version 1 does not escape the ids in this reply, so a backslash has been read as an escape. */
function columnOf(id: string, ids: (string | undefined)[]): number {
  const position = ids.indexOf(id);
  const garbled = position < 0 && tryParse(`"${id}"`);
  return typeof garbled === 'string' ? ids.indexOf(garbled) : position;
}

/** Calls `/data` for one chart. */
export class ChartData {
  constructor(
    private readonly client: HttpClient,
    private readonly chart: { api: string; id: string; spelling: string },
    private readonly workspace: Workspace,
  ) {}

  /**
   * Gives what `use` makes of the reply, whose rows are accounted for until then. They are those that end after the
   * start and by the end, and at times a few earlier ones. Undefined if the agent has kept nothing from that time.
   */
  async ask<T>(
    ids: string[],
    { start, end, tier, points, group = 'average' }: DataQuery,
    use: (reply: DataReply) => T | Promise<T>,
  ): Promise<T | undefined> {
    if (end <= EARLIEST_TIME) return undefined;
    const query = {
      chart: this.chart.spelling,
      dimensions: patternFor(ids),
      after: String(Math.max(start, EARLIEST_TIME)),
      before: String(end),
      ...(tier !== undefined && { tier: String(tier) }),
      ...(points !== undefined && { points: String(points) }),
      group,
      format: 'json',
      options: 'jsonwrap,flip,unaligned,seconds,natural-points,match-ids',
    };
    const found = await this.client
      .read({ path: `${this.chart.api}/data`, query }, (reply) => this.parse(ids, reply))
      .catch((error: unknown) => {
        if (!(hasStatus(error, 400, 404) && /no metrics/i.test(messageOf(error)))) throw error;
      });
    if (!found) return undefined;
    const result = await use(found.reply);
    this.workspace.release(found.held);
    return result;
  }

  private async parse(ids: string[], { body }: Reply): Promise<{ reply: DataReply; held: number }> {
    const members = new Map<string | undefined, unknown>();
    let columns: Float64Array[] | undefined;
    for await (const part of readTables(body, { route: ['result'], key: 'data' }, this.workspace)) {
      if ('columns' in part) columns = part.columns;
      else members.set(part.path[0], part.value);
    }
    if (!columns) throw unexpected('it has no result');
    const about = conform(Object.fromEntries(members), wrapper);
    const { chart_ids: charts, dimension_ids: dimensions } = about;
    const own = dimensions.map((id, n) => (!charts || charts[n] === this.chart.id ? id : undefined));

    const rows = new Map<string, Points>();
    for (const id of ids) {
      const position = columnOf(id, own);
      if (position >= 0) rows.set(id, pointsOf(columns, { value: position + 1 }));
    }
    const reply = {
      step: about.view_update_every,
      finestStep: about.update_every,
      kept: { start: about.first_entry, end: about.last_entry },
      valuesRead: about.db_points_per_tier,
      width: dimensions.length,
      rows,
    };
    return { reply, held: pointsIn(columns) };
  }
}
