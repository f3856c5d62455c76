import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { minuteValue, range } from './workload';

// A Graphite whose series all have `minuteValue` for each minute. Arguments: port, number of series.
const [port, count] = process.argv.slice(2).map(Number);
const names = range(count ?? 0).map((n) => `host${n}.load`);
const datapoints = new Map<string, Buffer>();

/** Spelled as graphite-web spells them, and kept, so that this process costs next to nothing. */
function datapointsFor(from: number, until: number): Buffer {
  const [first, last] = [Math.floor(from / 60) + 1, Math.floor(until / 60)];
  const spelled = () =>
    range(last - first + 1).map((n) => `[${minuteValue(first + n)}, ${(first + n) * 60}]`);
  const bytes = datapoints.get(`${first} ${last}`) ?? Buffer.from(`[${spelled().join(', ')}]`);
  datapoints.set(`${first} ${last}`, bytes);
  return bytes;
}

function* render(form: URLSearchParams): Generator<string | Buffer> {
  for (const [position, target] of form.getAll('target').entries()) {
    yield `${position === 0 ? '[' : ', '}{"target": "${target}", "tags": {"name": "${target}"}, "datapoints": `;
    yield datapointsFor(Number(form.get('from')), Number(form.get('until')));
    yield '}';
  }
  yield ']';
}

createServer((request, response) => {
  response.setHeader('content-type', 'application/json');
  if (request.url !== '/render') response.end(JSON.stringify(names));
  else void text(request).then((body) => Readable.from(render(new URLSearchParams(body))).pipe(response));
}).listen(port, '127.0.0.1');
