import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { conditions } from './scenarios/conditions';
import { details } from './scenarios/details';
import { graphiteFunctions } from './scenarios/graphite-functions';
import { graphitePoints } from './scenarios/graphite-points';
import { graphiteTree } from './scenarios/graphite-tree';
import { hundredMillion } from './scenarios/hundred-million';
import { influxdb } from './scenarios/influxdb';
import { influxdbPoints } from './scenarios/influxdb-points';
import { load } from './scenarios/load';
import { million } from './scenarios/million';
import { prometheusPoints } from './scenarios/prometheus-points';
import { replicas } from './scenarios/replicas';
import { rrdFiles } from './scenarios/rrd-files';
import { rrdPoints } from './scenarios/rrd-points';
import { soak } from './scenarios/soak';
import { stalls } from './scenarios/stalls';
import { tenMillion } from './scenarios/ten-million';
import { thousandProviders } from './scenarios/thousand-providers';
import { unusual } from './scenarios/unusual';
import { type Contest, versus } from './scenarios/versus';
import { victoriaMetrics } from './scenarios/victoria-metrics';
import { Sandbox } from './support/sandbox';

type Scenarios = Record<string, (sandbox: Sandbox, contest: Contest) => Promise<void>>;

const USUAL: Scenarios = {
  fleet: (sandbox) => million(sandbox, 'fleet'),
  unique: (sandbox) => million(sandbox, 'unique'),
  'versus-fleet': (sandbox, contest) => versus(sandbox, 'fleet', contest),
  'versus-unique': (sandbox, contest) => versus(sandbox, 'unique', contest),
  details,
  'graphite-points': graphitePoints,
  'influxdb-points': influxdbPoints,
  'graphite-functions': graphiteFunctions,
  'tree-fleet': (sandbox) => graphiteTree(sandbox, 'fleet'),
  'tree-unique': (sandbox) => graphiteTree(sandbox, 'unique'),
  'rrd-points': rrdPoints,
  'thousand-sqlite': (sandbox) => thousandProviders(sandbox, 'SQLite'),
  'thousand-postgres': (sandbox) => thousandProviders(sandbox, 'PostgreSQL'),
  'conditions-fleet': (sandbox) => conditions(sandbox, 'fleet'),
  'conditions-unique': (sandbox) => conditions(sandbox, 'unique'),
  'ten-million': tenMillion,
  rrd: rrdFiles,
  influxdb,
  load,
  'prometheus-points': prometheusPoints,
  'replicas-fleet': (sandbox) => replicas(sandbox, 'fleet'),
  'replicas-unique': (sandbox) => replicas(sandbox, 'unique'),
  stalls,
  unusual,
  'victoria-fleet': (sandbox) => victoriaMetrics(sandbox, 'fleet'),
  'victoria-unique': (sandbox) => victoriaMetrics(sandbox, 'unique'),
};

/** The others take long, and run only when they are named. */
const SCENARIOS: Scenarios = {
  ...USUAL,
  'hundred-million': hundredMillion,
  'soak-sqlite': (sandbox) => soak(sandbox, 'SQLite'),
  'soak-postgres': (sandbox) => soak(sandbox, 'PostgreSQL'),
};

async function main(): Promise<void> {
  const { values, positionals: names } = parseArgs({
    allowPositionals: true,
    options: { baseline: { type: 'string', default: 'dd341e3' }, turns: { type: 'string', default: '3' } },
  });
  if (!/^[1-9]\d*$/.test(values.turns)) throw new Error('--turns must be a whole number, 1 or more');
  const contest = { baseline: values.baseline, turns: Number(values.turns) };
  console.log(
    `Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model ?? 'an unknown processor'}`,
  );
  for (const name of names.length > 0 ? names : Object.keys(USUAL)) {
    const scenario = SCENARIOS[name];
    if (!scenario) throw new Error(`the scenarios are ${Object.keys(SCENARIOS).join(', ')}`);
    const sandbox = new Sandbox();
    await scenario(sandbox, contest).finally(() => sandbox.close());
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
