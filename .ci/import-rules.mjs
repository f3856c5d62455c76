import { readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const sourceAt = (importer, specifier) =>
  ['.ts', '.tsx', '/index.ts']
    .map((ending) => resolve(dirname(importer), specifier) + ending)
    .find(ts.sys.fileExists);

function importsOf(file, text = readFileSync(file, 'utf8')) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: sourceAt(file, fileName), pos }))
    .filter(({ target }) => target !== undefined);
}

/** The files from `file` to `goal`, if imports lead there. */
function wayTo(goal, file, visited) {
  if (file === goal) return [file];
  if (visited.has(file)) return undefined;
  visited.add(file);
  for (const { target } of importsOf(file)) {
    const rest = wayTo(goal, target, visited);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

/** The rule in eslint-plugin-import passes over imports of types, which tangle files just as much. */
const noCycle = {
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      const visited = new Set();
      for (const { target, pos } of importsOf(filename, sourceCode.text)) {
        const way = wayTo(filename, target, visited)?.map((file) => relative(dirname(filename), file));
        if (way)
          report({ loc: sourceCode.getLocFromIndex(pos), message: `Import cycle: ${way.join(' -> ')}.` });
      }
    },
  }),
};

/** Its option lists the files and folders of the layers above, from the project's root. */
const noUpward = {
  meta: { schema: [{ type: 'array', items: { type: 'string' } }] },
  create: ({ filename, sourceCode, options: [above], report }) => ({
    Program() {
      for (const { target, pos } of importsOf(filename, sourceCode.text)) {
        const path = relative(resolve(import.meta.dirname, '..'), target);
        if (above.some((start) => path.startsWith(start)))
          report({ loc: sourceCode.getLocFromIndex(pos), message: `${path} is in a higher layer.` });
      }
    },
  }),
};

export default { rules: { 'no-cycle': noCycle, 'no-upward': noUpward } };
