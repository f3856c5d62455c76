import { groupBy } from '@metricat/base';
import { startNetdata } from '../backends/support/collectors';
import { ON_DISK, replicate } from '../backends/support/netdata-child';
import { AWKWARD } from '../support/points';
import { rule } from '../support/service';
import { describeConformance } from './suite/suite';

/** Each source is a child, with one chart of all its metrics. The coarser tiers must not spoil the answers. */
const agentWithStep = (step) => ({
  stamp: 'end',
  step,
  // The agent cuts a hostname at `&`, and does not escape it in its JSON.
  names: AWKWARD.filter((name) => !/["\\&]/.test(name)),
  async start(datasets) {
    const agent = await startNetdata('parent', {}, { db: ON_DISK });
    const children = new Map();
    for (const [source, own] of groupBy(datasets, ({ source }) => source)) {
      const rows = own[0].slots.map(([time], n) => [time, ...own.map(({ slots }) => slots[n][1])]);
      const chart = { id: 'the.chart', step, dimensions: own.map(({ metric }) => metric), rows };
      children.set(source, await replicate(agent, source, [chart]));
    }
    return {
      provider: {
        connector: 'netdata',
        settings: { url: agent.url },
        filters: [rule('rewrite', 'metric', '^the\\.chart\\.')],
      },
      async ownPoints({ source, metric }, [after, before]) {
        const query = { chart: 'the.chart', dimensions: metric, after, before, tier: 0 };
        return (await children.get(source).ask(query)).result.data;
      },
    };
  },
});

describeConformance('Netdata, with a row each second', agentWithStep(1));
describeConformance('Netdata, with a row each minute', agentWithStep(60));
