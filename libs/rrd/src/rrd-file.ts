import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { parseHeader, type RrdHeader } from './header';

const scratch = new ArrayBuffer(64 * 1024);

/** Gives fewer bytes only where the file ends. The next read may overwrite them. */
export type ReadAt = (position: number, length: number) => DataView;

/**
 * Synchronous, for use in a worker thread: that is several times quicker on small reads, and a hung
 * mount then blocks this thread and not the pool that the whole process shares.
 */
export function withFile<T>(path: string, use: (header: RrdHeader, readAt: ReadAt) => T): T {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const readAt: ReadAt = (position, length) => {
    const buffer = length <= scratch.byteLength ? scratch : new ArrayBuffer(length);
    return new DataView(buffer, 0, readSync(descriptor, new Uint8Array(buffer), 0, length, position));
  };
  try {
    const { size } = fstatSync(descriptor);
    return use(parseHeader({ size, read: (wanted) => readAt(0, Math.min(wanted, size)) }), readAt);
  } finally {
    closeSync(descriptor);
  }
}

export const readHeader = (path: string): RrdHeader => withFile(path, (header) => header);
