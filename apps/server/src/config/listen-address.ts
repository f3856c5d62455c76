export interface SocketAddress {
  path: string;
  mode?: number;
  user?: string;
  group?: string;
}

export type ListenAddress = { host: string; port: number } | SocketAddress;

function parseSocket(text: string): SocketAddress | undefined {
  const [path, query] = text.split('?');
  const { mode, user, group, ...others } = Object.fromEntries(new URLSearchParams(query));
  if (!path || Object.keys(others).length > 0 || !/^0?[0-7]{3}$/.test(mode ?? '000')) return undefined;
  return { path, mode: mode === undefined ? undefined : parseInt(mode, 8), user, group };
}

/** Reads `HOST:PORT`, where no host means every interface, or `unix:PATH?mode=&user=&group=`. */
export function parseListenAddress(text: string): ListenAddress | undefined {
  if (text.startsWith('unix:')) return parseSocket(text.slice('unix:'.length));
  const [, bracketed, plain, port] = /^(?:\[([^\]]+)\]|([\w.-]*)):(\d{1,5})$/.exec(text) ?? [];
  if (port === undefined || Number(port) > 65_535) return undefined;
  return { host: bracketed ?? plain ?? '', port: Number(port) };
}
