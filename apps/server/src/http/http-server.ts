import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, lstatSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { createServer as createTlsServer, Server as TlsServer } from 'node:https';
import { connect, type Socket } from 'node:net';
import { createSecureContext } from 'node:tls';
import { errorCode, messageOf } from '@metricat/base';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { Config } from '../config/config';
import type { SocketAddress } from '../config/listen-address';
import { describeSystemError } from '../config/system-errors';

/** Idle connections outlast the usual load balancer's 60 s. A request gets a minute to arrive. */
const TIMEOUTS = { keepAliveTimeout: 72_000, requestTimeout: 60_000 };
const IDLE_SWEEP_MS = 25;

function readCertificate({ cert_file, key_file }: NonNullable<Config['http']['tls']>) {
  try {
    const pair = { cert: readFileSync(cert_file), key: readFileSync(key_file) };
    createSecureContext(pair);
    return pair;
  } catch (error) {
    throw new Error(`http.tls needs a PEM certificate and its key: ${messageOf(error)}`, { cause: error });
  }
}

/** A killed process leaves its socket behind. One that still answers is left alone. */
async function removeDeadSocket(path: string): Promise<void> {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSocket()) return;
  const probe = connect(path);
  await once(probe, 'connect').catch((error: unknown) => errorCode(error) === 'ECONNREFUSED' && rmSync(path));
  probe.destroy();
}

function setOwnership({ path, mode, user = '', group }: SocketAddress): void {
  // Node can change an owner by number only.
  if (user || group)
    execFileSync('chown', ['--', group ? `${user}:${group}` : user, path], { stdio: 'pipe' });
  if (mode !== undefined) chmodSync(path, mode);
}

/** The listening end of the service: a port or a unix socket, with or without TLS. */
export class HttpServer {
  readonly server: Server;
  /** Node's own list lacks those that have sent nothing yet. */
  private readonly sockets = new Set<Socket>();
  private requestsUnderWay = 0;

  constructor(private readonly http: Config['http']) {
    this.server = http.tls
      ? createTlsServer({ ...TIMEOUTS, ...readCertificate(http.tls) })
      : createServer(TIMEOUTS);
    this.server.on('connection', (socket: Socket) =>
      this.sockets.add(socket.once('close', () => this.sockets.delete(socket))),
    );
    this.server.on('request', (_, response) => {
      this.requestsUnderWay++;
      response.once('close', () => this.requestsUnderWay--);
    });
  }

  /** Gives the URL. */
  async listen(app: NestFastifyApplication): Promise<string> {
    const { listen, tls, base_path } = this.http;
    const name = 'path' in listen ? `unix:${listen.path}` : `${listen.host}:${listen.port}`;
    try {
      if ('path' in listen) await removeDeadSocket(listen.path);
      await app.listen('path' in listen ? { path: listen.path } : listen);
      if ('path' in listen) setOwnership(listen);
    } catch (error) {
      throw new Error(`cannot listen on ${name}: ${describeSystemError(error)}`, { cause: error });
    }
    const bound = this.server.address();
    if (typeof bound !== 'object' || !bound) return name;
    const host = bound.family === 'IPv6' ? `[${bound.address}]` : bound.address;
    return `${tls ? 'https' : 'http'}://${host}:${bound.port}${base_path}`;
  }

  reloadCertificate(): void {
    if (this.http.tls && this.server instanceof TlsServer)
      this.server.setSecureContext(readCertificate(this.http.tls));
  }

  /** Lets the requests that are under way end, for `graceful_timeout` at most. */
  async drain(app: NestFastifyApplication): Promise<void> {
    const closeAll = () => this.sockets.forEach((socket) => socket.destroy());
    const sweep = setInterval(
      () => (this.requestsUnderWay === 0 ? closeAll() : this.server.closeIdleConnections()),
      IDLE_SWEEP_MS,
    );
    const deadline = setTimeout(closeAll, this.http.graceful_timeout * 1000);
    try {
      await app.close();
    } finally {
      clearInterval(sweep);
      clearTimeout(deadline);
    }
  }
}
