import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { parseHeader, type RrdHeader } from './header';

const scratch = new ArrayBuffer(64 * 1024);

/**
 * Synchronous, for use in a worker thread: that is several times quicker on small reads, and a hung
 * mount then blocks this thread and not the pool that the whole process shares.
 */
export function readHeader(path: string): RrdHeader {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const { size } = fstatSync(descriptor);
    return parseHeader({
      size,
      read(wanted) {
        const length = Math.min(wanted, size);
        const buffer = length <= scratch.byteLength ? scratch : new ArrayBuffer(length);
        return new DataView(buffer, 0, readSync(descriptor, new Uint8Array(buffer), 0, length, 0));
      },
    });
  } finally {
    closeSync(descriptor);
  }
}
