// Runs a bundle, and saves its bytecode as it ends. A thread's script only loads: without a parent, it gets no job.
const { writeFileSync } = require('node:fs');
const { cacheOf, runBundle } = require('../../dist/libs/bundle/src/run-bundle.js');

const { BUNDLE } = process.env;
const script = runBundle(BUNDLE);
process.on('exit', () => writeFileSync(cacheOf(BUNDLE), script.createCachedData()));
