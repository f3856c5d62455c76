import { groupBy } from '@metricat/base';
import { NO_POINTS, type Period, type Points } from '@metricat/series';
import { unexpected } from '../json/json-reader';
import type { Found, Window, Workspace } from '../reading/reading';
import type { ChartData, DataReply } from './chart-data';
import { planReading, type Stretch } from './plan';
import { RowCollector } from './row-collector';

/** The agent groups rows once they are more than 86,400. */
const MOST_ROWS = 86_000;
const VALUES_PER_REQUEST = 250_000;
/** The agent reads a few rows on each side of those that it gives. */
const SPARE_ROWS = 12;
/** What a coarse row knows of the rows that it stands for, besides their average. */
const KEPT_BY_TIERS = ['max', 'min', 'sum'];

const RESAMPLED =
  'the chart had another update_every in this period, and the agent has averaged or interpolated those rows';

function* slicesOf({ start, end, tier }: Stretch, width: number): Generator<Period> {
  const length = Math.min(Math.ceil(VALUES_PER_REQUEST / width), MOST_ROWS) * tier.step;
  for (let from = start; from < end; from += length) yield { start: from, end: Math.min(from + length, end) };
}

/** The agent adds the row that ends at the start, and moves a period that ends in its future back. */
function after(start: number, { times, values }: Points): Points {
  const first = times.findIndex((time) => time > start);
  return first < 0 ? NO_POINTS : { times: times.subarray(first), values: values.subarray(first) };
}

/** The agent gives every row at the chart's present step. Only the count of values that it read shows another. */
function isResampled({ rows, valuesRead, width }: DataReply, tier: number): boolean {
  const read = valuesRead?.[tier];
  if (read === undefined) return false;
  let [length, given] = [0, 0];
  for (const { values } of rows.values()) {
    length = values.length;
    for (let i = 0; i < length; i++) if (!Number.isNaN(values[i])) given++;
  }
  return read < given || (length > 0 && read > (length + SPARE_ROWS) * width);
}

/** Reads dimensions of one chart from its stored rows. The agent groups none: its min and max go by absolute value. */
export class ChartReader {
  constructor(
    private readonly data: ChartData,
    private readonly window: Window,
    private readonly workspace: Workspace,
  ) {}

  /** Each answer is named by the id of its dimension. */
  async *read(ids: string[]): AsyncGenerator<Found> {
    const { data, window } = this;
    const query = { start: window.start, end: window.end, points: 1 };
    const seen = await data.ask(ids, query, ({ rows, ...outline }) => ({ outline, ids: [...rows.keys()] }));
    for (const name of ids) if (!seen?.ids.includes(name)) yield { name, series: NO_POINTS };
    if (!seen) return;

    const plans = await planReading(data, seen.ids, seen.outline, window);
    for (const alike of groupBy(seen.ids, (id) => JSON.stringify(plans.get(id))).values())
      yield* this.follow(plans.get(alike[0] ?? '') ?? [], alike, seen.outline.width);
  }

  private async *follow(plan: Stretch[], ids: string[], width: number): AsyncGenerator<Found> {
    const collectors = new Map(ids.map((id) => [id, new RowCollector(plan, this.window, this.workspace)]));
    const warnings = new Set(this.warningsOf(plan));
    for (const stretch of plan) {
      const { number: tier, step } = stretch.tier;
      for (const slice of slicesOf(stretch, width))
        await this.data.ask(ids, { ...slice, tier, group: this.groupFor(tier) }, async (reply) => {
          if (reply.step !== step)
            throw unexpected(`it has rows of ${reply.step} s, where they are of ${step} s`);
          if (isResampled(reply, tier)) warnings.add(RESAMPLED);
          for (const [id, points] of reply.rows)
            await collectors.get(id)?.add(after(slice.start, points), step);
        });
    }
    for (const [name, collector] of collectors)
      yield { name, series: await collector.finish(), warnings: [...warnings] };
  }

  /** With one row to a group, this only picks which figure of a coarse row is given, and compares nothing. */
  private groupFor(tier: number): string {
    const { consolidation = 'average' } = this.window;
    return tier > 0 && KEPT_BY_TIERS.includes(consolidation) ? consolidation : 'average';
  }

  private warningsOf(plan: Stretch[]): string[] {
    const { consolidation } = this.window;
    const coarse = plan.findLast(({ tier }) => tier.number > 0);
    if (!coarse || (consolidation !== 'first' && consolidation !== 'last')) return [];
    const until = new Date(Math.min(coarse.end, this.window.end) * 1000).toISOString().replace('.000', '');
    return [
      `up to ${until} the agent has only coarser rows, whose averages stand in for ${consolidation} values`,
    ];
  }
}
