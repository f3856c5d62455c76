import { runToEnd } from '@metricat/base';
import { connectorNamed } from '@metricat/connectors';
import { gridFor } from '@metricat/series';

/** Reads names straight from a connector. Gives the points that it has charged for, less those that it has handed over. */
export async function unsettledPoints(connector, settings, names, [start, end], { sample, consolidation }) {
  const controller = new AbortController();
  const bounds = { allowLinkLocal: false, bytes: { limit: Infinity, name: 'none' } };
  const context = { origin: 'p', instanceId: 'i', bounds, signal: controller.signal };
  const window = {
    ...gridFor({ start, end }, sample),
    sample,
    storedUpTo: sample,
    consolidation,
    fill: false,
    via: [],
  };
  let held = 0;
  const workspace = {
    hold: (points) => void (held += points),
    release: (points) => void (held -= points),
    run: async (task) => runToEnd(task),
    pause: async () => undefined,
  };
  try {
    for await (const { series } of connectorNamed(connector)
      .open(settings, context)
      .read(names, window, workspace))
      held -= series.times.length;
  } finally {
    controller.abort();
  }
  return held;
}
