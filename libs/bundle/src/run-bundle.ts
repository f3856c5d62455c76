/// <reference lib="es2024.arraybuffer" />
import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { createRequire, wrap } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

export const cacheOf = (bundle: string): string => `${bundle}.cache`;

/**
 * Lends the file's bytes in a resizable buffer, which is given back at once and does not come from malloc.
 * Once glibc has freed a block of megabytes, it keeps smaller ones that are freed later, in the whole process.
 */
function withBytesOf<T>(file: string, use: (bytes: Buffer) => T): T {
  const descriptor = openSync(file, 'r');
  const { size } = fstatSync(descriptor);
  const memory = new ArrayBuffer(size, { maxByteLength: size });
  try {
    return use(Buffer.from(memory, 0, readSync(descriptor, new Uint8Array(memory))));
  } finally {
    memory.resize(0);
    closeSync(descriptor);
  }
}

/** V8 ignores the bytecode of another version or of other flags, and compiles the source as usual. */
function compile(filename: string): Script {
  const source = wrap(withBytesOf(filename, (bytes) => bytes.toString()));
  const compileWith = (cachedData?: Buffer) => new Script(source, { filename, cachedData });
  return existsSync(cacheOf(filename)) ? withBytesOf(cacheOf(filename), compileWith) : compileWith();
}

/** Like `require`, but with the bytecode that the build saved. */
export function runBundle(filename: string): Script {
  const script = compile(filename);
  const run: unknown = script.runInThisContext();
  const module = { exports: {} };
  if (typeof run === 'function')
    run.call(module.exports, module.exports, createRequire(filename), module, filename, dirname(filename));
  return script;
}
