/*
 * Only a full garbage collection frees what RE2 has allocated, and V8 cannot see that memory, so a
 * stream of new patterns would grow the process by gigabytes first. Each expression therefore holds
 * buffers that V8 does count. They are never written, so they take no real memory themselves.
 */
const COMPILED_BYTES = 32 * 1024;
/** RE2 builds its automaton as it searches, about this fast at most, and up to this size. */
const BYTES_PER_MS = 128 * 1024;
const MAX_BYTES = 8 * 1024 * 1024;

const accounts = new WeakMap<object, { busyMs: number; bytes: number; buffers: Buffer[] }>();

/** Tells V8 of a new expression's memory, or of what it may have gained by searching for so long. */
export function accountFor(expression: object, busyMs = 0): void {
  const account = accounts.get(expression) ?? { busyMs: 0, bytes: 0, buffers: [] };
  accounts.set(expression, account);
  account.busyMs += busyMs;
  const owed =
    Math.min(COMPILED_BYTES + Math.floor(account.busyMs) * BYTES_PER_MS, MAX_BYTES) - account.bytes;
  if (owed === 0) return;
  account.buffers.push(Buffer.allocUnsafeSlow(owed));
  account.bytes += owed;
}
