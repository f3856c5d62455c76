import { type Entry, foundPaths, type NamedPoints, renderedWithTags } from '@metricat/replies';
import { Failure } from '../failure';
import { complain } from '../output/terminal';
import { type Api, Refusal } from './api';
import { detailsAround } from './details';

export interface Rendered extends NamedPoints {
  tags: Record<string, unknown>;
  kind: string | null;
  unit: string | null;
}

const PATH = /^[^()|]+$/;
const BY_TAGS = /^seriesByTag\((?:[\s,]|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')*\)$/;

/** Functions keep tags and can set any name, so only the target tells whether its series are as stored. */
const isPlain = (target: string) => PATH.test(target) || BY_TAGS.test(target.trim());

const entryIn = ({ origin, source, metric }: Record<string, unknown>): Entry => ({
  origin: String(origin),
  source: String(source),
  metric: String(metric),
});

function explain(error: unknown): never {
  if (!(error instanceof Refusal) || error.status !== 502) throw error;
  throw new Failure(`${error.message}\n--partial leaves out the series that cannot be read`);
}

/** Labels are nodes, so what looks like the whole path of a metric is often a branch. */
async function adviceOn(api: Api, target: string): Promise<string> {
  const form = { query: target, format: 'json' };
  const found = PATH.test(target) ? (await api.graphite('metrics/find', form, foundPaths)).body : [];
  return found.some(({ is_leaf }) => !is_leaf)
    ? `it is a branch, and ${target}.** gives all that is in it`
    : '"metricat ls" shows the paths';
}

/** The series of one target, with the details of those that are entries as they are stored. */
export async function render(api: Api, target: string, form: Record<string, string>): Promise<Rendered[]> {
  const { body, notices } = await api
    .graphite('render', { ...form, target, format: 'json' }, renderedWithTags)
    .catch(explain);
  if (notices.partial) complain(`warning: ${target} is incomplete: ${notices.partial}`);
  if (notices.warning) complain(`warning: ${notices.warning}`);
  if (body.length === 0 && !notices.partial)
    complain(`${target} gives no series; ${await adviceOn(api, target)}`);

  const entries = isPlain(target) ? body.map(({ tags }) => entryIn(tags)) : [];
  const byPath = new Map((await detailsAround(api, entries)).map((entry) => [entry.path, entry]));
  return body.map(({ target: name, tags, datapoints }) => {
    const { kind = null, unit = null } = byPath.get(String(tags.name)) ?? {};
    return { name, tags, kind, unit, points: datapoints.map(([value, time]) => [time, value] as const) };
  });
}
