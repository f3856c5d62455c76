import { messageOf } from '@metricat/base';
import type { Log } from '../logging/log';

const [M_TRIM_THRESHOLD, M_MMAP_THRESHOLD] = [-1, -3];
const MEGABYTE = 2 ** 20;

/**
 * glibc keeps what a program frees: after a large refresh, some 60 MB that the ended thread no longer needs. Node has
 * no way to ask for it back, so this calls the C library. Anywhere else, or without the optional koffi, it does nothing.
 */
export async function giveMemoryBackAfterThreads(log: Log): Promise<void> {
  if (process.platform !== 'linux') return;
  try {
    const libc = (await import('koffi')).default.load('libc.so.6');
    const [mallopt, trim] = [libc.func('int mallopt(int, int)'), libc.func('int malloc_trim(size_t)')];
    // A trim leaves the end of each thread's heap to this limit, which would otherwise drift up to 64 MB.
    mallopt(M_TRIM_THRESHOLD, 2 * MEGABYTE);
    // That stops this one from drifting too, and at its default of 128 kB far more blocks would need fresh pages.
    mallopt(M_MMAP_THRESHOLD, 8 * MEGABYTE);
    // It takes tens of milliseconds, and so runs in the background.
    process.on('worker', (worker) => worker.once('exit', () => void trim.async(0, () => undefined)));
  } catch (error) {
    log.debug({ error: messageOf(error) }, 'freed memory is left to the C library');
  }
}
