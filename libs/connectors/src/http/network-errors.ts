import { errorCode, messageOf } from '@metricat/base';

const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'connection refused',
  ECONNRESET: 'the connection was closed before the reply was complete',
  EPIPE: 'the connection was closed before the request was sent',
  ENOTFOUND: 'host not found',
  EAI_AGAIN: 'the host name could not be resolved',
  EHOSTUNREACH: 'host unreachable',
  ENETUNREACH: 'network unreachable',
  ETIMEDOUT: 'the connection timed out',
  EPROTO: 'the TLS handshake failed; does the server speak plain http?',
  Z_DATA_ERROR: 'the compressed reply is damaged',
};

const UNTRUSTED_CERTIFICATE = /SELF_SIGNED|UNABLE_TO_(?:VERIFY|GET_ISSUER)|CERT_/;

export function describeNetworkError(error: unknown): string {
  const code = errorCode(error) ?? '';
  if (UNTRUSTED_CERTIFICATE.test(code))
    return `${messageOf(error)} (see the tls_ca and allow_insecure_tls settings)`;
  if (code.startsWith('HPE_')) return 'the reply is not HTTP';
  return CAUSES[code] ?? (messageOf(error).trim() || code);
}
