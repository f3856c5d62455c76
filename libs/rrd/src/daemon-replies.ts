import { type Span, spanOf } from './archive-choice';
import type { Rows } from './rows';
import { RrdcachedError } from './rrd.error';

export interface RemoteHeader {
  dataSources: { name: string }[];
  archives: { function: string; span: Span }[];
}

const unreadable = (command: string) => new RrdcachedError(`the reply to ${command} cannot be read`);

/** Each line is a key, a type and a value. */
export function parseInfo(lines: string[]): RemoteHeader {
  const values = new Map(lines.map((line) => [line.split(' ', 1).join(''), line.replace(/^\S+ \d+ /, '')]));
  const captures = (pattern: RegExp) => [...values.keys()].flatMap((key) => pattern.exec(key)?.[1] ?? []);
  function number(key: string): number {
    const value = Number(values.get(key));
    if (!(value >= 0)) throw unreadable('INFO');
    return value;
  }
  const header = { step: number('step'), lastUpdate: number('last_update') };
  return {
    dataSources: captures(/^ds\[([\w-]+)\]\.type$/).map((name) => ({ name })),
    archives: captures(/^(rra\[\d+\])\.cf$/).map((archive) => ({
      function: values.get(`${archive}.cf`) ?? '',
      span: spanOf(header, {
        rows: number(`${archive}.rows`),
        stepsPerRow: number(`${archive}.pdp_per_row`),
      }),
    })),
  };
}

export function parseFetch(lines: string[], dataSource: string): Rows {
  const field = (name: string) => lines.find((line) => line.startsWith(`${name}:`))?.split(/ +/) ?? [];
  const column = field('DSName').indexOf(dataSource);
  const [start, step] = [Number(field('Start')[1]), Number(field('Step')[1])];
  if (column < 1 || !(start >= 0 && step > 0)) throw unreadable('FETCH');
  const values = Float64Array.from(
    lines.filter((line) => /^ *\d+:/.test(line)),
    (line) => {
      const value = Number(line.trim().split(/ +/)[column]);
      return Number.isFinite(value) ? value : NaN;
    },
  );
  return { firstTime: start + step, step, values };
}
