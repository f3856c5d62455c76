import { dirname, relative, resolve } from 'node:path';

/** Packages load these whether or not they are used. Each becomes an empty module. */
const UNUSED = [
  // Phone numbers for class-validator, and zod's messages in other languages.
  /node_modules\/libphonenumber-js\//,
  /node_modules\/zod\/v4\/locales\/(?!en\.|index\.)/,
  // The OpenAPI document as YAML.
  /node_modules\/js-yaml\//,
  // TypeORM's search for entity files, its log of queries, and its other databases.
  /node_modules\/(?:glob|@sqltools\/formatter)\//,
  /node_modules\/typeorm\/driver\/(?!postgres\/|sqlite\/|sqlite-abstract\/)[^/]+\/\w*(?:Driver|QueryRunner)\.js$/,
];

export const leaveOutUnused = {
  name: 'leave-out-unused',
  load: { filter: { id: UNUSED }, handler: () => 'module.exports = {};' },
};

/** Our modules find the console and the threads' scripts from where they were compiled to, not from `folder`. */
export const keepDirname = (folder) => ({
  name: 'keep-dirname',
  transform: {
    filter: { code: '__dirname', id: { exclude: /node_modules/ } },
    handler: (code, file) =>
      code.replaceAll('__dirname', `(__dirname + ${JSON.stringify(`/${relative(folder, dirname(file))}`)})`),
  },
});

/** A bundle in `folder` loads these files from where they are. */
export const leaveInPlace = (files, folder) => ({
  name: 'leave-in-place',
  resolveId: {
    filter: { id: /^\..*\.js$/ },
    handler(name, importer) {
      const file = resolve(dirname(importer), name);
      return files.includes(relative('.', file)) ? { id: relative(folder, file), external: true } : null;
    },
  },
});
