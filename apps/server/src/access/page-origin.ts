import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { endpointOf, HostList } from '@metricat/connectors';

/** The headers that say which web page, if any, made a request. */
export const PAGE_HEADERS = ['origin', 'host', 'x-forwarded-host', 'sec-fetch-site'];

/** Sec-Fetch-Site survives a proxy that rewrites Host, but browsers send it only to https and localhost. */
export function isFromAnotherOrigin(headers: IncomingHttpHeaders): boolean {
  const { origin, host, 'x-forwarded-host': forwardedHost, 'sec-fetch-site': site } = headers;
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  return (
    origin !== undefined && !(URL.canParse(origin) && [host, forwardedHost].includes(new URL(origin).host))
  );
}

/** Anyone can point a name of theirs at this machine, which makes their page pass for one of ours. */
export function isOwnName(origin: string, hostNames: string[]): boolean {
  if (!URL.canParse(origin)) return false;
  const endpoint = endpointOf(new URL(origin));
  return (
    isIP(endpoint.host) !== 0 ||
    new HostList(['localhost', '*.localhost', hostname(), ...hostNames]).has(endpoint)
  );
}
