import { join, resolve } from 'node:path';

export interface Flags {
  listen?: string;
  dataDir?: string;
  readOnly?: boolean;
}

export abstract class Config {
  abstract readonly listen: { host: string; port: number };
  abstract readonly databasePath: string;
  abstract readonly readOnly: boolean;
}

function parseListen(text: string): Config['listen'] {
  const [, host = '', port] = /^\[?(.*?)\]?:(\d{1,5})$/.exec(text) ?? [];
  if (port === undefined || Number(port) > 65_535)
    throw new Error(`the listen address must be HOST:PORT, not "${text}"`);
  return { host, port: Number(port) };
}

export function loadConfig(flags: Flags, env: NodeJS.ProcessEnv): Config {
  return {
    listen: parseListen(flags.listen ?? env.METRICAT_LISTEN ?? '127.0.0.1:12003'),
    databasePath: join(resolve(flags.dataDir ?? env.METRICAT_DATA_DIR ?? 'var'), 'metricat.db'),
    readOnly: flags.readOnly ?? env.METRICAT_READ_ONLY === 'true',
  };
}
