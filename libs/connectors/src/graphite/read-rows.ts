import { runToEnd } from '@metricat/base';
import { fromRows, fromSamples, type Period, type Points, stepOfRows } from '@metricat/series';
import type { Answer, Window } from '../reading/reading';
import { FirstRows } from './first-rows';
import type { Renderer } from './render';

/** A period that ends this close to the present is taken to end at it. */
const CLOCK_SLACK = 60;
/** A reply with one row does not tell its step. These are the seconds by which to look further, in turn. */
const REACHES = [0, 120, 7200, 5 * 86_400, 400 * 86_400];

/** Whisper takes the finest archive that reaches back to the start, so a second more of "the last day" loses it. */
export function presentFor({ end, askedAt = end }: Window): number {
  const now = Math.floor(Date.now() / 1000);
  return [end, askedAt].find((time) => time <= now && now - time <= CLOCK_SLACK) ?? now;
}

/**
 * Graphite gives the rows that begin after `from`, and an earlier `from` may pick a coarser archive. So
 * the row that covers the start has a request of its own, which runs beside the main one.
 */
async function* readStepped(
  renderer: Renderer,
  names: string[],
  { asked, window: { start, end, isStartExcluded } }: { asked: Period; window: Window },
  onLoneRow: (name: string, points: Points) => void,
): AsyncGenerator<Answer> {
  const requests = new Map<string, FirstRows>();
  const waiting = new Set<{ name: string; points: Points; step: number; request: FirstRows }>();
  async function* release(isLast: boolean): AsyncGenerator<Answer> {
    for (const held of waiting) {
      const { name, points, step, request } = held;
      if (!isLast && !request.isSettled) continue;
      waiting.delete(held);
      yield { name, series: fromRows(await request.prependTo(name, points), step, 'start') };
    }
  }

  for await (const { name, points } of renderer.render(names, asked)) {
    const [first = 0, step] = [points.times[0], stepOfRows(points)];
    if (step === undefined) onLoneRow(name, points);
    else if (first <= start || first - step > start || (isStartExcluded && first <= end))
      yield { name, series: fromRows(points, step, 'start') };
    else {
      const request = requests.get(`${first} ${step}`) ?? new FirstRows(renderer, names, first, step);
      requests.set(`${first} ${step}`, request);
      waiting.add({ name, points, step, request });
    }
    // Waiting for the other request here would hang a server that answers one at a time.
    yield* release(false);
  }
  yield* release(true);
}

/** Every row whose step reaches into the period. */
export async function* readRows(renderer: Renderer, names: string[], window: Window): AsyncGenerator<Answer> {
  const { start, end } = window;
  const stepless = new Map<string, Points>();
  let pending = names;
  for (const reach of REACHES) {
    // Only the start decides on the archive, so it moves only when the end cannot.
    const asked = { start: end + reach > renderer.now ? start - reach : start, end: end + reach };
    const lone: string[] = [];
    for await (const answer of readStepped(renderer, pending, { asked, window }, (name, points) => {
      stepless.set(name, points);
      if ((points.times[0] ?? start) > start) lone.push(name);
    })) {
      stepless.delete(answer.name);
      yield answer;
    }
    pending = lone;
  }
  for (const [name, points] of stepless)
    yield { name, series: runToEnd(fromSamples(points, { until: end })) };
}
