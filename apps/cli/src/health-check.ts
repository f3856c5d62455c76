import http, { type IncomingMessage, type RequestOptions } from 'node:http';
import https from 'node:https';
import { messageOf } from '@metricat/base';

/** Where the server on this machine answers, by the same variables and file that it reads. */
async function ownHealthRoute(): Promise<{ isTls: boolean; options: RequestOptions }> {
  const { loadConfig } = await import('../../server/src/config/load-config.js');
  const { listen, base_path, tls } = loadConfig({}, process.env).http;
  const address =
    'path' in listen ? { socketPath: listen.path } : { host: listen.host || '127.0.0.1', port: listen.port };
  return { isTls: tls !== undefined, options: { ...address, path: `${base_path}/healthz`, agent: false } };
}

/** The container's health check. */
async function checkHealth(): Promise<void> {
  const { isTls, options } = await ownHealthRoute();
  const { statusCode } = await new Promise<IncomingMessage>((resolve, reject) => {
    // The certificate is for the public name, and nothing secret is sent.
    const request = isTls ? https.get({ ...options, rejectUnauthorized: false }) : http.get(options);
    request.on('response', (response) => resolve(response.resume())).on('error', reject);
  });
  if (statusCode !== 200) throw new Error(`/healthz answered ${statusCode ?? 'nothing'}`);
}

checkHealth().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
