import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { prefixOf, range, seriesOf } from './workload';

// Serves /FIRST/END/metrics/index.json for that range of hosts, and after DELETE /HOST leaves that one out.
// Arguments: port, shape, and the number of hosts whose part of the index is made beforehand.
const [port, shape, preparedHosts] = process.argv.slice(2);
const fleetEndings = seriesOf('fleet', 0).map((name) => name.slice(prefixOf(0).length));

function chunkOf(host: number): Buffer {
  if (shape !== 'fleet') return Buffer.from(`, "${seriesOf('unique', host).join('", "')}"`);
  // One join, so that streaming takes little of the processor that the server is measured on.
  const start = `, "${prefixOf(host)}`;
  return Buffer.from(`${start}${fleetEndings.join(`"${start}`)}"`);
}

const prepared = range(Number(preparedHosts)).map(chunkOf);
let omitted = -1;

function* indexOf(first: number, end: number): Generator<string | Buffer> {
  yield '[';
  let isFirst = true;
  for (let host = first; host < end; host++) {
    if (host === omitted) continue;
    yield (prepared[host] ?? chunkOf(host)).subarray(isFirst ? ', '.length : 0);
    isFirst = false;
  }
  yield ']';
}

createServer((request, response) => {
  const [first = 0, end = 0] = (request.url ?? '').split('/').slice(1).map(Number);
  if (request.method === 'DELETE') {
    omitted = first;
    response.end();
  } else Readable.from(indexOf(first, end)).pipe(response.setHeader('content-type', 'application/json'));
}).listen(Number(port), '127.0.0.1');
