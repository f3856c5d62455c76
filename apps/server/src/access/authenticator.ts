import { createHash, timingSafeEqual } from 'node:crypto';
import { UnauthorizedException } from '@nestjs/common';
import type { Config, Token } from '../config/config';
import type { Caller } from './access';

/** Digests have one length, so comparing them tells nothing of a token's. */
const digestOf = (token: string): Buffer => createHash('sha256').update(token).digest();

function passwordOf(basic: string): string {
  const pair = Buffer.from(basic, 'base64').toString();
  return pair.slice(pair.indexOf(':') + 1);
}

export class Authenticator {
  private readonly anonymous: Caller | undefined;
  private readonly tokens: (Token & { digest: Buffer })[];

  constructor({ anonymous, tokens }: Config['auth']) {
    this.anonymous =
      anonymous === 'none' ? undefined : { name: 'anonymous', role: anonymous, allow: [], isAmbient: true };
    this.tokens = tokens.map((token) => ({ ...token, digest: digestOf(token.token) }));
  }

  /** Without any token configured, the header is someone else's business, such as a proxy's. */
  identify(authorization: string | undefined): Caller {
    if (!authorization || this.tokens.length === 0) {
      if (this.anonymous) return this.anonymous;
      throw new UnauthorizedException('a token is needed: send it as "Authorization: Bearer TOKEN"');
    }
    const [, scheme = '', credentials = ''] = /^(bearer|basic) +(\S+)$/i.exec(authorization) ?? [];
    const isAmbient = scheme.toLowerCase() === 'basic';
    const digest = digestOf(isAmbient ? passwordOf(credentials) : credentials);
    const [token] = this.tokens.filter((candidate) => timingSafeEqual(candidate.digest, digest));
    if (!token) throw new UnauthorizedException('the token is not valid');
    return { name: token.name, role: token.role, allow: token.allow, isAmbient };
  }
}
