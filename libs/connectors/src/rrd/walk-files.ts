import { type Dirent, readdirSync, statSync } from 'node:fs';
import { errorCode, messageOf } from '@metricat/base';
import { RrdFormatError } from '@metricat/rrd';
import { BackendError } from '../backend.error';
import { type FolderGuard, OUTSIDE_ROOTS } from '../bounds/folder-guard';

/** Faults of one file or folder. Any other, such as EIO or ESTALE, may hide files that are there. */
const LOCAL_FAULTS: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  ENOENT: 'no such file or folder',
  ENOTDIR: 'not a folder',
  EISDIR: 'a folder',
  ELOOP: 'a link to itself',
  ENAMETOOLONG: 'the path is too long',
  ENXIO: 'not a regular file',
  ESPIPE: 'not a regular file',
};

/** Why one path can be skipped. Throws if the fault is of a kind that must fail the whole listing. */
export function reasonToSkip(error: unknown, path: string): string {
  const reason = error instanceof RrdFormatError ? error.message : LOCAL_FAULTS[errorCode(error) ?? ''];
  if (reason === undefined) throw new BackendError(`cannot read ${path}: ${messageOf(error)}`);
  return reason;
}

/** A path below the root: a file, or with `fault`, a folder or a link that could not be followed. */
export interface Found {
  path: string;
  fault?: string;
}

function isFolder(item: Dirent, path: string): boolean {
  if (!item.isSymbolicLink()) return item.isDirectory();
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    // A dangling link passes for a file, and is counted when it turns out to be unreadable.
    reasonToSkip(error, path);
    return false;
  }
}

function* walk(
  root: string,
  guard: FolderGuard,
  folder: string,
  ancestors: readonly string[],
): Generator<Found> {
  let identity: string;
  let items: Dirent[];
  try {
    const { dev, ino } = statSync(root + folder, { bigint: true });
    identity = `${dev.toString()}:${ino.toString()}`;
    items = ancestors.includes(identity) ? [] : readdirSync(root + folder, { withFileTypes: true });
  } catch (error) {
    const fault = reasonToSkip(error, root + folder);
    if (folder === '') throw new BackendError(`cannot read the folder ${root}: ${fault}`);
    yield { path: folder, fault };
    return;
  }
  for (const item of items) {
    const path = folder + item.name;
    if (item.isSymbolicLink() && !guard.allows(root + path))
      yield { path, fault: `the link ${OUTSIDE_ROOTS}` };
    else if (isFolder(item, root + path)) yield* walk(root, guard, `${path}/`, [...ancestors, identity]);
    else yield { path };
  }
}

/** Every file below `root`, which ends in a slash. Links are followed, except to a folder above them. */
export const walkFiles = (root: string, guard: FolderGuard): Generator<Found> => walk(root, guard, '', []);
