const SCHEME = /^[a-z][a-z\d+.-]*:\/\//i;

/** Reads a URL whose scheme may be left out. */
export function parseUrl(text: string): URL | undefined {
  const whole = SCHEME.test(text) ? text : `http://${text}`;
  return URL.canParse(whole) ? new URL(whole) : undefined;
}

/** Works on the text, so that the rest of the URL stays as its user wrote it. */
export function splitAtPassword(
  text: string,
): { before: string; password: string; after: string } | undefined {
  const start = text.indexOf(':', SCHEME.exec(text)?.[0].length) + 1;
  const end = text.lastIndexOf('@');
  if (start === 0 || end <= start) return undefined;
  return { before: text.slice(0, start), password: text.slice(start, end), after: text.slice(end) };
}

/** Never quotes the URL, which may hold a password. */
export function urlProblem(value: unknown): string | undefined {
  const url =
    typeof value === 'string' && !/[\s\p{Cc}]|^\/|^https?:(?!\/\/|\d)/iu.test(value)
      ? parseUrl(value)
      : undefined;
  if (!url) return 'must be a URL such as http://host:8080 (percent-encode any punctuation in a password)';
  if (url.protocol !== 'http:' && url.protocol !== 'https:') return 'must be an http or https URL';
  if (url.search || url.hash) return 'must not have a query or a fragment';
  return url.pathname.includes('@')
    ? 'has an @ in its path: percent-encode it, and any / in a password'
    : undefined;
}
