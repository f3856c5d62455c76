import { Injectable } from '@nestjs/common';
import { Config } from '../config/config';
import { BusyException } from '../http/error.filter';

const RETRY_AFTER_SECONDS = 2;

/** A read's share of the budget. */
export interface Lease {
  readonly bytes: number;
  /** False if the budget does not have that much free. */
  tryGrowTo(bytes: number): boolean;
  release(): void;
}

/** The memory that all reads of points share. Those that it has no room for wait, in order of arrival. */
@Injectable()
export class MemoryBudget {
  readonly size: number;
  leased = 0;
  private readonly queue = new Set<{ bytes: number; admit: () => void }>();

  constructor(private readonly config: Config) {
    this.size = config.limits.points_memory_bytes;
  }

  get waiting(): number {
    return this.queue.size;
  }

  /** More than the whole budget means all of it. Throws a BusyException if the queue is full, or the wait too long. */
  async lease(wanted: number, signal: AbortSignal): Promise<Lease> {
    signal.throwIfAborted();
    const bytes = Math.min(wanted, this.size);
    if (this.queue.size === 0 && this.leased + bytes <= this.size) return this.grant(bytes);
    const { points_queue: room, points_seconds: seconds } = this.config.limits;
    if (this.queue.size >= room) throw this.busy(`${room} requests are waiting for it (limits.points_queue)`);

    return new Promise((resolve, reject) => {
      const leave = () => {
        clearTimeout(deadline);
        signal.removeEventListener('abort', giveUp);
        this.queue.delete(place);
      };
      const giveUp = () => {
        leave();
        reject(this.busy(`none came free in ${seconds} s (limits.points_seconds)`));
        this.admitWaiting();
      };
      const admit = () => {
        leave();
        resolve(this.grant(bytes));
      };
      const place = { bytes, admit };
      const deadline = setTimeout(giveUp, seconds * 1000);
      signal.addEventListener('abort', giveUp);
      this.queue.add(place);
    });
  }

  private busy(detail: string): BusyException {
    const message = `the memory for reading points is taken (limits.points_memory_bytes), and ${detail}`;
    return new BusyException(message, RETRY_AFTER_SECONDS);
  }

  private grant(bytes: number): Lease {
    this.leased += bytes;
    let isReleased = false;
    const lease = {
      bytes,
      tryGrowTo: (needed: number) => {
        if (needed <= lease.bytes) return true;
        if (isReleased || this.leased + needed - lease.bytes > this.size) return false;
        this.leased += needed - lease.bytes;
        lease.bytes = needed;
        return true;
      },
      release: () => {
        isReleased = true;
        this.leased -= lease.bytes;
        lease.bytes = 0;
        this.admitWaiting();
      },
    };
    return lease;
  }

  private admitWaiting(): void {
    for (const { bytes, admit } of this.queue) {
      if (this.leased + bytes > this.size) return;
      admit();
    }
  }
}
