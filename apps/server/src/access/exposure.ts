import { lookup } from 'node:dns/promises';
import { HostList } from '@metricat/connectors';
import type { Config } from '../config/config';

const LOOPBACK = new HostList(['127.0.0.0/8', '::1']);

/** Throws if anyone on the network could change this instance, unless the operator asked for just that. */
export async function refuseOpenExposure({ http, auth }: Config): Promise<void> {
  if ('path' in http.listen || http.read_only || auth.anonymous !== 'admin' || auth.insecure_no_auth) return;
  const { host, port } = http.listen;
  const addresses = host ? await lookup(host, { all: true }).catch(() => []) : [];
  if (addresses.length > 0 && addresses.every(({ address }) => LOOPBACK.has({ host: address, port }))) return;
  throw new Error(
    `${host || 'every interface'} is not a loopback address, so anyone who can reach it could change providers. ` +
      'Add auth.tokens, or pass --read-only, or --insecure-no-auth',
  );
}
