import { posix } from 'node:path';
import { inBatches } from '@metricat/base';
import {
  type Admission,
  RefusedCommandError,
  type FileRequest,
  type Rows,
  type RrdcachedClient,
} from '@metricat/rrd';
import { BackendError } from '../backend.error';
import type { Daemon } from './daemon';
import type { RrdTree, TreeItem } from './rrd-tree';

/** These are asked about without waiting for each other's answers. */
const FILES_PER_BATCH = 256;

/** The daemon's refusal, in place of the answer. Any other failure is thrown. */
const orRefusal = <T>(answer: Promise<T>) =>
  answer.catch((error: unknown) => {
    if (error instanceof RefusedCommandError) return error;
    throw error;
  });

/** Files on the daemon's machine. The folder is absolute there, or starts at the daemon's base directory. */
export class RemoteTree implements RrdTree {
  constructor(
    private readonly folder: string,
    private readonly daemon: Daemon,
  ) {}

  async *list(isWanted: (path: string) => boolean): AsyncGenerator<TreeItem[]> {
    const paths = await this.daemon.use((client) => this.paths(client));
    for (const batch of inBatches(paths.sort(), FILES_PER_BATCH)) {
      yield await this.daemon.use((client) =>
        Promise.all(batch.map(async (path) => (isWanted(path) ? this.inspect(client, path) : { path }))),
      );
    }
  }

  async *read(requests: FileRequest[], admit: Admission): AsyncGenerator<Rows | Error> {
    for (const request of requests) {
      const file = posix.join(this.folder, request.path);
      const rows = await this.daemon.use((client) => orRefusal(client.fetch(file, request, admit)));
      yield rows instanceof Error ? this.daemon.failure(rows) : rows;
    }
  }

  private async inspect(client: RrdcachedClient, path: string): Promise<TreeItem> {
    const answer = await orRefusal(client.info(posix.join(this.folder, path)));
    return answer instanceof Error ? { path, fault: answer.message } : { path, definitions: answer };
  }

  /** LIST starts at the base directory, which the daemon does not tell. So each ending of an absolute folder is tried. */
  private async paths(client: RrdcachedClient): Promise<string[]> {
    if (!posix.isAbsolute(this.folder)) return client.list(posix.join('/', this.folder));
    const segments = this.folder.split('/').filter(Boolean);
    for (let from = 0; from <= segments.length; from++) {
      const paths = await orRefusal(client.list(`/${segments.slice(from).join('/')}`));
      if (paths instanceof Error) continue;
      const samples = await Promise.all(paths.slice(0, 10).map((path) => this.inspect(client, path)));
      if (samples.some(({ definitions }) => definitions)) return paths;
    }
    throw this.daemon.failure(new BackendError(`it lists no readable RRD file in ${this.folder}`));
  }
}
