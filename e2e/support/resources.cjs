// Preloaded into the server, with --expose-gc: on SIGUSR2, prints what its main thread holds.
const { createHook } = require('node:async_hooks');
const { readdirSync } = require('node:fs');

// Unlike getActiveResourcesInfo, this sees unreferenced timers too.
const timers = new Set();
createHook({
  init: (id, type) => type === 'Timeout' && timers.add(id),
  destroy: (id) => timers.delete(id),
}).enable();

process.on('SIGUSR2', () => {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  const files = readdirSync('/dev/fd').length;
  process.stdout.write(
    `${JSON.stringify({ resources: { bytes: heapUsed + external, files, timers: timers.size } })}\n`,
  );
});
