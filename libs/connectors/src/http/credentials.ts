import { unescape } from 'node:querystring';
import { MASK } from '../settings/secrets';
import type { HttpSettings } from './http.settings';

/** Of a long text, both ends are kept: Go servers put the cause last. */
export const HEAD_LENGTH = 150;
const TAIL_LENGTH = 250;

/** The headers that identify a provider to its back end, and the means to keep them out of messages. */
export class Credentials {
  readonly headers: Record<string, string>;
  private readonly secrets: string[];

  constructor(settings: HttpSettings, url: URL, tokenScheme: string) {
    const {
      token,
      headers = {},
      username = unescape(url.username),
      password = unescape(url.password),
    } = settings;
    const basic = username || password ? Buffer.from(`${username}:${password}`).toString('base64') : '';
    const authorization = token ? `${tokenScheme} ${token}` : basic && `Basic ${basic}`;
    this.headers = { ...(authorization && { Authorization: authorization }), ...headers };

    // A header value may be echoed without its scheme, and any secret as JSON or in a URL.
    const headerSecrets = Object.values(headers).flatMap((value) => [value, value.replace(/^\w+ /, '')]);
    this.secrets = [token ?? '', password, basic, ...headerSecrets]
      .flatMap((secret) => [
        secret,
        JSON.stringify(secret).slice(1, -1),
        new URLSearchParams({ s: secret }).toString().slice(2),
      ])
      .filter(Boolean)
      .sort((a, b) => b.length - a.length);
  }

  /** A short, single-line form of something that the back end said, without any secret it echoed. */
  quote(text: string): string {
    const plain = this.secrets
      .reduce((scrubbed, secret) => scrubbed.replaceAll(secret, MASK), text)
      .replace(/<\/?[a-z!][^<>]{0,200}>/gi, ' ')
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim();
    return plain.length > HEAD_LENGTH + TAIL_LENGTH
      ? `${plain.slice(0, HEAD_LENGTH)}...${plain.slice(-TAIL_LENGTH)}`
      : plain;
  }
}
