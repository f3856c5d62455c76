import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

export const OUTSIDE_ROOTS = 'leads outside upstreams.rrd_roots';

/** With links resolved, as far as the path exists. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path === dirname(path) ? path : join(realPath(dirname(path)), basename(path));
  }
}

/** Decides which files a provider may read. */
export class FolderGuard {
  private readonly roots: string[] | undefined;

  constructor(roots: string[] | undefined) {
    this.roots = roots?.map((root) => join(realPath(resolve(root)), '/'));
  }

  allows(path: string): boolean {
    if (!this.roots) return true;
    const real = join(realPath(resolve(path)), '/');
    return this.roots.some((root) => real.startsWith(root));
  }
}
