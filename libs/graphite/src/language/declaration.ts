import type { Task } from '@metricat/base';
import { ArgumentError } from '../errors';
import type { TimeSeries } from '../time-series';
import type { Context } from './context';
import type { Groups, Parameter, Value } from './parameters';

export type Result = TimeSeries[] | Groups;

/** A function whose work grows with the number of points is a generator, and yields at least between series. */
type Outcome = Result | Task<Result> | Promise<Result>;

/** By the names that Graphite gives them, in order. */
type Parameters = Record<string, Parameter<unknown>>;
type Arguments<P extends Parameters> = { [Name in keyof P]: P[Name] extends Parameter<infer T> ? T : never };

/** The groups of Grafana's menu. */
export type Group =
  | 'Alias'
  | 'Calculate'
  | 'Combine'
  | 'Filter Data'
  | 'Filter Series'
  | 'Graph'
  | 'Sorting'
  | 'Special'
  | 'Transform';

export interface GraphiteFunction {
  description: string;
  params: Parameters;
  /** Takes the values given for each parameter. Throws an ArgumentError. */
  apply(given: ReadonlyMap<string, Value[]>, context: Context): Outcome;
}

/** Functions by name, with the group that they are in unless they say otherwise. */
export interface Family {
  group: Group;
  functions: Record<string, GraphiteFunction & { group?: Group }>;
}

const hasAll = <P extends Parameters>(params: P, args: Record<string, unknown>): args is Arguments<P> =>
  Object.keys(params).every((name) => name in args);

/** One declaration gives a function its checks, its types and its entry in `/functions`. */
export function define<P extends Parameters>(
  description: string,
  params: P,
  run: (args: Arguments<P>, context: Context) => Outcome,
): GraphiteFunction {
  return {
    description,
    params,
    apply(given, context) {
      const args: Record<string, unknown> = {};
      for (const [name, parameter] of Object.entries(params)) {
        try {
          args[name] = parameter.read(given.get(name) ?? [], context);
        } catch (error) {
          if (!(error instanceof ArgumentError)) throw error;
          throw new ArgumentError(`${name}${error.message.startsWith('"') ? ':' : ''} ${error.message}`);
        }
      }
      if (!hasAll(params, args)) throw new Error('unreachable: each parameter has been read');
      return run(args, context);
    },
  };
}

/** Shares arguments out among a function's parameters. Throws an ArgumentError. */
export function assign<T>(
  { params }: GraphiteFunction,
  args: T[],
  keywords: ReadonlyMap<string, T> = new Map(),
): Map<string, T[]> {
  const names = Object.keys(params);
  const assigned = new Map<string, T[]>();
  const rest = [...args];
  for (const [name, { description }] of Object.entries(params))
    if (rest.length > 0) assigned.set(name, rest.splice(0, description.multiple ? rest.length : 1));
  if (rest.length > 0) throw new ArgumentError(`it has more arguments than parameters (${names.join(', ')})`);
  for (const [keyword, value] of keywords) {
    const name = names.find((known) => params[known]?.synonym === keyword) ?? keyword;
    if (!names.includes(name))
      throw new ArgumentError(`${name} is not one of its parameters (${names.join(', ')})`);
    if (assigned.has(name)) throw new ArgumentError(`${name} is given twice`);
    assigned.set(name, [value]);
  }
  return assigned;
}

/** `change` for each series, with a pause after each. */
export function* eachSeries<T, S = TimeSeries>(
  all: readonly S[],
  change: (series: S, position: number) => T,
): Task<T[]> {
  const changed: T[] = [];
  for (const [position, series] of all.entries()) {
    changed.push(change(series, position));
    yield;
  }
  return changed;
}
