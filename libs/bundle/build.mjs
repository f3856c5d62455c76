// The last step of the build. Finding and compiling 3,000 modules would be most of a start, so each entry point in dist
// is joined with all that it imports into one file in dist/bundle, and replaced by a line that runs that file.
import { existsSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { build } from 'rolldown';
import { licencesOf } from './licences.mjs';
import { keepDirname, leaveInPlace, leaveOutUnused } from './plugins.mjs';
import { saveBytecode } from './save-bytecode.mjs';

const FOLDER = resolve('dist/bundle');
const RUNNER = 'dist/libs/bundle/src/run-bundle.js';

/** `args` are for the run whose bytecode is saved. What an entry point seldom imports is loaded from dist as it is. */
const ENTRIES = [
  { file: 'dist/apps/cli/src/server-main.js', args: ['serve', '--listen', '127.0.0.1:0'] },
  {
    file: 'dist/apps/cli/src/client-main.js',
    args: ['--help'],
    seldom: ['dist/apps/server/src/index.js', 'dist/libs/connectors/src/index.js'],
  },
  { file: 'dist/apps/server/src/graphite/render/thread/render.worker.js' },
  { file: 'dist/apps/server/src/refresh/worker/refresh.worker.js' },
  { file: 'dist/apps/server/src/scripts/script.worker.js' },
];

/** These have files beside their code, or are seldom needed. Node loads them from node_modules. */
const EXTERNAL =
  /^(?:koffi|pg|pino-pretty|quickjs-emscripten|re2|sqlite3|swagger-ui-dist|tar-stream)(?:\/|$)/;

const bundleOf = (entry) => join(FOLDER, basename(entry));

/** Nest and TypeORM name many optional packages, and only those may be missing. */
function onLog(level, log, report) {
  if (log.code !== 'UNRESOLVED_IMPORT') report(level, log);
  else if (!log.id.includes('node_modules')) report('error', log);
}

/** Gives the files that went into it. */
async function bundle({ file, seldom = [] }) {
  const { output } = await build({
    input: file,
    platform: 'node',
    external: EXTERNAL,
    // Its default build hides its imports from a bundler.
    resolve: { alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' } },
    plugins: [keepDirname(FOLDER), leaveInPlace(seldom, FOLDER), leaveOutUnused],
    onLog,
    output: {
      file: bundleOf(file),
      format: 'cjs',
      codeSplitting: false,
      dynamicImportInCjs: false,
      // Nest, TypeORM and the OpenAPI document use the names of classes.
      keepNames: true,
      // V8 holds on to the source, and one character beyond Latin-1 would double its size.
      charset: 'ascii',
      comments: false,
    },
  });
  return output[0].moduleIds;
}

function replaceWithLauncher(entry) {
  const [runner, target] = [RUNNER, bundleOf(entry)].map((file) =>
    JSON.stringify(relative(dirname(entry), file)),
  );
  writeFileSync(entry, `require(${runner}).runBundle(require.resolve(${target}));\n`);
}

if (existsSync(FOLDER)) throw new Error('dist is bundled already: use npm run build');
const files = await Promise.all(ENTRIES.map(bundle));
writeFileSync(join(FOLDER, 'LICENSES.txt'), licencesOf(files.flat()));
for (const { file, args } of ENTRIES) {
  replaceWithLauncher(file);
  await saveBytecode(bundleOf(file), args);
}
