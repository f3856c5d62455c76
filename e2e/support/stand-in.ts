import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { cleanUpLater } from './processes';

/** An answer with a status and a body of one's own choice. */
export const raw =
  (status, body = '', headers = {}) =>
  (_, response) =>
    void response.writeHead(status, headers).end(body);

/**
 * An HTTP server on loopback. Its `answer`, which may be replaced, is a JSON value or a function of
 * the request and the response. A function that gives no value has dealt with the response itself.
 */
export async function startStandIn(answer, { host = '127.0.0.1', tls = undefined } = {}) {
  async function handle(incoming, response) {
    const { pathname: path, searchParams: query } = new URL(incoming.url, 'http://stand-in');
    const { method, headers, socket } = incoming;
    const request = {
      method,
      target: incoming.url,
      path,
      query,
      headers,
      socket,
      body: await text(incoming).catch(() => ''),
    };
    standIn.requests.push(request);
    let value = standIn.answer;
    while (typeof value === 'function') value = await value(request, response);
    if (value !== undefined)
      response.setHeader('content-type', 'application/json').end(JSON.stringify(value));
  }

  const server = tls ? createTlsServer(tls, handle) : createServer(handle);
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(0, host), 'listening');
  const address = `${host.includes(':') ? `[${host}]` : host}:${server.address().port}`;
  const standIn = {
    answer,
    requests: [],
    server,
    address,
    url: `${tls ? 'https' : 'http'}://${address}`,
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },

    /** Keeps requests waiting until the function that it gives is called with their answer. */
    hold() {
      let release;
      const released = new Promise((resolve) => (release = resolve));
      standIn.answer = () => released;
      return release;
    },
  };
  cleanUpLater(standIn.stop);
  return standIn;
}
