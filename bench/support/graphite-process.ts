import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { range, seriesOf } from './workload';

// Serves /FIRST/END/metrics/index.json for that range of hosts. Arguments: port, shape, hosts.
const [port, shape, hosts] = process.argv.slice(2);
const chunks = range(Number(hosts)).map((host) =>
  Buffer.from(`, "${seriesOf(shape === 'fleet' ? 'fleet' : 'unique', host).join('", "')}"`),
);

createServer((request, response) => {
  const [first, end] = (request.url ?? '').split('/').slice(1).map(Number);
  const [head, ...rest] = chunks.slice(first, end);
  response.setHeader('content-type', 'application/json');
  Readable.from(['[', head?.subarray(2) ?? '', ...rest, ']']).pipe(response);
}).listen(Number(port), '127.0.0.1');
