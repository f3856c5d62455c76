export type DaemonAddress = { path: string } | { host: string; port: number };

const DEFAULT_PORT = 42217;
const HOST_AND_PORT = /^(?:\[(?<bracketed>[\da-f:.]+)\]|(?<plain>[\w.-]+))(?::(?<port>\d{1,5}))?$/i;

/** Reads an address as rrdcached's `-l` option takes it; undefined if it is not one. */
export function parseDaemonAddress(text: string): DaemonAddress | undefined {
  if (text.startsWith('/') || text.startsWith('unix:')) {
    const path = text.replace(/^unix:/, '');
    return /^[^\0]+$/.test(path) ? { path } : undefined;
  }
  if (/^[\da-f]*:[\da-f]*:[\da-f:.]*$/i.test(text)) return { host: text, port: DEFAULT_PORT };
  const parts = HOST_AND_PORT.exec(text)?.groups;
  const host = parts?.bracketed ?? parts?.plain;
  const port = Number(parts?.port ?? DEFAULT_PORT);
  return host && port > 0 && port < 65_536 ? { host, port } : undefined;
}
