/** A Date header has whole seconds, and takes a while to arrive. */
const TOLERANCE_MS = 5000;

let aheadMs = 0;

/** A browser whose clock is wrong would chart the wrong hour as the last. */
export const serverClock = {
  set(header: string | null): void {
    const difference = Date.parse(header ?? '') - Date.now();
    if (!Number.isNaN(difference)) aheadMs = Math.abs(difference) > TOLERANCE_MS ? difference : 0;
  },
  seconds: () => Math.floor((Date.now() + aheadMs) / 1000),
};
