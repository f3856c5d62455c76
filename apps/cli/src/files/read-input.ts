import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { messageOf } from '@metricat/base';
import { EXIT, Failure } from '../failure';

/** `-` is the standard input. */
export async function readInput(path: string): Promise<Buffer> {
  try {
    return await (path === '-' ? buffer(process.stdin) : readFile(path));
  } catch (error) {
    const cause = messageOf(error).replace(/^\w+: |, \w+(?: '.*')?$/g, '');
    throw new Failure(`cannot read ${path}: ${cause}`, EXIT.invalid);
  }
}
