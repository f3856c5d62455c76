import { messageOf } from '@metricat/base';
import { pMapIterable } from 'p-map';
import { z } from 'zod';
import { BackendError } from '../backend.error';
import type { HttpClient } from '../http/http-client';
import { secondsOf } from '../settings/duration';
import { cut, type LabelRange, matchersFor, valuesWithin } from './label-range';
import { call, isTooLarge } from './prometheus-api';
import type { PrometheusSettings } from './prometheus.settings';
import { formatSeries, NAME, narrowed } from './selector';

const NAMES_PER_REQUEST = 200;
/** An answer is held until it is known to be whole, and the server builds it in memory too. */
const SERIES_PER_REQUEST = 100_000;
const CONCURRENT_LISTINGS = 3;

const labelSets = z.array(z.record(z.string(), z.string()));

/** A share of all series: those whose labels are in these ranges. */
type Part = ReadonlyMap<string, LabelRange>;

/** Lists every series in parts, and halves each part that turns out to be too large for the server. */
export class SeriesLister {
  private readonly period: [string, string][];

  constructor(
    private readonly client: HttpClient,
    private readonly settings: PrometheusSettings,
  ) {
    const now = Math.ceil(Date.now() / 1000);
    // VictoriaMetrics takes a start of 0 for five minutes ago.
    this.period = [
      ['start', String(Math.max(now - secondsOf(settings.lookback), 1))],
      ['end', String(now)],
    ];
  }

  async *list(): AsyncGenerator<string[]> {
    const names = valuesWithin({}, await this.hints(`label/${NAME}/values`, new Map()));
    let parts = cut({}, names, NAMES_PER_REQUEST).map((range): Part => new Map([[NAME, range]]));
    while (parts.length > 0) {
      const outcomes = pMapIterable(parts, (part) => this.listOrHalve(part), {
        concurrency: CONCURRENT_LISTINGS,
      });
      parts = [];
      for await (const outcome of outcomes) {
        if ('halves' in outcome) parts.push(...outcome.halves);
        else yield outcome.series;
      }
    }
  }

  private async listOrHalve(part: Part): Promise<{ series: string[] } | { halves: Part[] }> {
    try {
      const series = await call(this.client, {
        path: 'series',
        parameters: [...this.period, ...this.selectors(part), ['limit', String(SERIES_PER_REQUEST)]],
        route: ['data'],
        items: labelSets,
        keep: (labels) => formatSeries(labels),
        most: SERIES_PER_REQUEST,
      });
      return { series };
    } catch (error) {
      if (!isTooLarge(error)) throw error;
      const halves =
        (await this.halve(part, [NAME, ...this.settings.source_labels])) ??
        (await this.halve(
          part,
          (await this.hints('labels', part)).filter((label) => /^\w+$/.test(label)),
        ));
      if (!halves) throw new BackendError(`${messageOf(error)}; the listing cannot be split any further`);
      return { halves };
    }
  }

  /** By the first of the labels that has several values in the part. */
  private async halve(part: Part, labels: string[]): Promise<Part[] | undefined> {
    for (const label of labels) {
      const range = part.get(label) ?? {};
      const known = await this.hints(`label/${encodeURIComponent(label)}/values`, part);
      const values = valuesWithin(range, label === NAME ? known : ['', ...known]);
      if (values.length > 1)
        return cut(range, values, Math.ceil(values.length / 2)).map((half) => new Map(part).set(label, half));
    }
    return undefined;
  }

  /** Names or values to cut by, which need not be complete. Where the part's own are refused, everyone's will do. */
  private async hints(path: string, part: Part): Promise<string[]> {
    const ask = (parameters: [string, string][]) =>
      call(this.client, { path, parameters, route: ['data'], items: z.array(z.string()), keep: String });
    const isEverything = part.size === 0 && !this.settings.match;
    for (const scope of isEverything ? [[]] : [this.selectors(part), []]) {
      try {
        return await ask([...this.period, ...scope]);
      } catch (error) {
        if (!isTooLarge(error)) throw error;
      }
    }
    return [];
  }

  private selectors(part: Part): [string, string][] {
    const matchers = [...part].flatMap(([label, range]) => matchersFor(label, range));
    return (this.settings.match ?? [`{${NAME}=~".+"}`]).map((selector) => [
      'match[]',
      narrowed(selector, matchers),
    ]);
  }
}
