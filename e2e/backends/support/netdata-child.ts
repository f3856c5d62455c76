import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { cleanUpLater } from '../../support/processes';
import { STREAM_KEY } from './collectors';
import { fetchOk } from './servers';

/** The flags that ask for capabilities, and for replication among them. */
const PROTOCOL = (1 << 6) | (1 << 12);

export const ON_DISK = 'mode = dbengine\nstorage tiers = 3';

function linesFor({ id, step = 1, dimensions, rows }) {
  const [first, last] = [rows[0][0], rows.at(-1)[0]];
  const stored = rows.map(([time, ...values]) =>
    [
      `RBEGIN '' ${time - step} ${time}`,
      ...values.flatMap((value, n) =>
        value === null ? [] : `RSET "${dimensions[n]}" ${Number.isNaN(value) ? '0 E' : value}`,
      ),
    ].join('\n'),
  );
  return [
    `CHART "${id}" '' title units family "${id}" line 1 ${step}`,
    ...dimensions.map((dimension, n) => `DIMENSION "${dimension}" label${n}`),
    `CHART_DEFINITION_END ${first} ${last}`,
    `RBEGIN "${id}"`,
    stored.join('\n'),
    `REND ${step} ${first} ${last} true ${first} ${last}`,
  ];
}

/**
 * Connects to an agent as a child, and replicates the past to it. A chart is `{ id, step, dimensions, rows }`, and
 * a row `[time, ...values]`, where null is not sent and NaN is sent as an empty slot.
 */
export async function replicate(parent, hostname, charts, guid = randomUUID()) {
  const socket = connect(Number(new URL(parent.url).port), '127.0.0.1');
  cleanUpLater(() => socket.destroy());
  const query = new URLSearchParams({ key: STREAM_KEY, hostname, machine_guid: guid, ver: PROTOCOL });
  socket.write(`STREAM ${query} HTTP/1.1\r\n\r\n`);
  await once(socket, 'data');

  // The agent asks for the past of a chart when it comes to its definition, so this one marks the end.
  const requests = createInterface({ input: socket });
  const marker = [`CHART 'the.end' '' title units`, 'CHART_DEFINITION_END 0 0'];
  socket.write(`${[...charts.flatMap(linesFor), ...marker].join('\n')}\n`);
  let isStored = false;
  for await (const request of requests) if ((isStored = request.includes('the.end'))) break;
  if (!isStored) throw new Error(`the agent hung up on ${hostname}`);

  return {
    guid,
    leave: () => socket.destroy(),
    /** The agent's own reply to a query for data, with the oldest row first. */
    async ask(parameters) {
      const query = new URLSearchParams({ options: 'jsonwrap,flip,unaligned', ...parameters });
      return (await fetchOk(`${parent.url}/host/${guid}/api/v1/data?${query}`)).json();
    },
  };
}

/** The rows that cover the time between two stamps. */
export const rowsOf = (from, to, step, valuesAt) =>
  Array.from({ length: (to - from) / step }, (_, n) => from + (n + 1) * step).map((time) => [
    time,
    ...valuesAt(time),
  ]);
