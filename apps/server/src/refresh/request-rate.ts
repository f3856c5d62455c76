const MINUTE_MS = 60_000;

/** Counts requests by key, in windows of a minute. */
export class RequestRate {
  private readonly counts = new Map<string, number>();
  private windowEnd = 0;

  constructor(private readonly perMinute: number) {}

  /** 0 if the request may go ahead, otherwise the seconds until one may. */
  take(key: string, now = performance.now()): number {
    if (now >= this.windowEnd) {
      this.counts.clear();
      this.windowEnd = now + MINUTE_MS;
    }
    const count = (this.counts.get(key) ?? 0) + 1;
    this.counts.set(key, count);
    return count <= this.perMinute ? 0 : Math.ceil((this.windowEnd - now) / 1000);
  }
}
