import type { Period, Points } from '@metricat/series';
import { readWithMargins, withMargins } from './margins';
import { DENSE, fewestToGroup, readGroups } from './read-groups';
import type { Answer, Window, Workspace } from './reading';
import { lengthOf, type SampleStore, upTo } from './sample-store';

/** A series that was taken for a sparse one is read up to this many times the size of a dense one. */
const OVERRUN = 3;
/** However few the steps, so many samples are quickly read. */
const LOWEST_LIMIT = 4096;
/** No memory holds more, and KairosDB takes no higher limit. */
const HIGHEST_LIMIT = 2 ** 31 - 1;

/** How many samples there would be by the end, at the pace of these first ones. */
function projectedCount({ times }: Points, { end }: Period): number {
  const [first = 0, last = 0] = [times[0], times.at(-1)];
  return times.length < DENSE ? times.length : ((end - first) / (last - first)) * (times.length - 1);
}

async function likelyDense(
  store: SampleStore,
  names: string[],
  window: Window,
  workspace: Workspace,
): Promise<Set<string>> {
  const dense = new Set<string>();
  for await (const { name, parts } of store.samples(names, window, DENSE)) {
    if (parts.some((part) => projectedCount(part, window) >= fewestToGroup(window))) dense.add(name);
    workspace.release(lengthOf(parts));
  }
  return dense;
}

/**
 * Reads sparse series as they are stored, and has the store consolidate the dense ones. The first samples of
 * each say which to try. A wrong guess costs another request, and does not change the answer.
 */
export async function* readSamples(
  store: SampleStore,
  names: string[],
  window: Window,
  workspace: Workspace,
): AsyncGenerator<Answer> {
  const readWhole = (some: string[]) =>
    readWithMargins(some, window, workspace, (asked, period) => store.samples(asked, period));
  const limit = Math.max(OVERRUN * fewestToGroup(window), LOWEST_LIMIT);
  if (limit > HIGHEST_LIMIT) {
    yield* readWhole(names);
    return;
  }

  // Few series have more than a sample a second, so in a short period there is nothing to find out.
  const { start, end } = withMargins(window);
  const dense = end - start < limit ? new Set<string>() : await likelyDense(store, names, window, workspace);
  yield* readWithMargins(
    names.filter((name) => !dense.has(name)),
    window,
    workspace,
    upTo(limit, store, workspace, (name) => dense.add(name)),
  );
  const sparse = yield* readGroups(store, [...dense], window, workspace);
  yield* readWhole(sparse);
}
