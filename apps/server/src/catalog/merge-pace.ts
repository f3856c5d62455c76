import { setTimeout as delay } from 'node:timers/promises';

/** While more refreshes are coming, merges take about a tenth of the time. */
const BURST_REST = 9;
const LONGEST_BURST_REST_MS = 1000;
const CHECK_MS = 5;

/**
 * A merge is followed by as long a rest, so that a burst of refreshes cannot take a whole core. While more are
 * about to end and nobody waits, the rest goes on, since each merge copies all names however few have changed.
 */
export class MergePace {
  private restUntil = 0;
  private burstRestUntil = 0;
  private isHurried = false;

  constructor(private readonly isMoreComing: () => boolean) {}

  merged(durationMs: number): void {
    const now = performance.now();
    this.restUntil = now + durationMs;
    this.burstRestUntil = now + Math.min(BURST_REST * durationMs, LONGEST_BURST_REST_MS);
  }

  /** Somebody waits for the next merge. */
  hurry(): void {
    this.isHurried = true;
  }

  async rest(): Promise<void> {
    if (performance.now() < this.restUntil) await delay(this.restUntil - performance.now());
    while (!this.isHurried && performance.now() < this.burstRestUntil && this.isMoreComing())
      await delay(CHECK_MS);
    this.isHurried = false;
  }
}
