import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { SEED } from '../../../../e2e/support/patterns';
import { BackendError } from '../backend.error';
import { collect, readDocument, readEvents, readItems, readStrings } from './json-reader';

async function* chunked(text, size) {
  const bytes = Buffer.from(text);
  for (let from = 0; from < bytes.length; from += size) yield bytes.subarray(from, from + size);
}

const awkwardText = fc
  .array(fc.constantFrom('",', '"', '\\', '],', '},', '[', '{', ' ', 'é', '😀', 'a'), { maxLength: 5 })
  .map((parts) => parts.join(''));
const item = fc.oneof(
  awkwardText,
  fc.array(awkwardText, { maxLength: 2 }),
  fc.record({ a: awkwardText }),
  fc.jsonValue({ maxDepth: 2 }),
);
const document = fc
  .tuple(fc.record({ before: item, data: fc.array(item), after: item }), fc.constantFrom(0, 1))
  .map(([value, indent]) => JSON.stringify(value, null, indent));
const chunkSize = fc.constantFrom(1, 2, 7, 40, 10_000);

describe('the streaming JSON reader', () => {
  it('gives what JSON.parse gives, however the reply is cut up', async () => {
    const property = fc.asyncProperty(document, chunkSize, async (text, size) => {
      expect(await collect(readItems(chunked(text, size), ['data']))).toEqual(JSON.parse(text).data);
      expect(await readDocument(chunked(text, size), z.unknown())).toEqual(JSON.parse(text));
    });
    await fc.assert(property, { seed: SEED, numRuns: 500 });
  });

  it('refuses exactly what JSON.parse refuses, with a typed error', async () => {
    const damage = fc.tuple(
      fc.nat(),
      fc.nat(2),
      fc.constantFrom('', ',', '"', ']', '}', '[', ':', '\\', '1', ' '),
    );
    const property = fc.asyncProperty(
      document,
      damage,
      chunkSize,
      async (whole, [at, removed, inserted], size) => {
        const text = Array.from(whole)
          .toSpliced(at % whole.length, removed, inserted)
          .join('');
        const expected = await Promise.resolve(text)
          .then(JSON.parse)
          .then(
            (value) => value.data,
            () => undefined,
          );
        const outcome = await collect(readItems(chunked(text, size), ['data'])).catch((error) => error);
        if (Array.isArray(expected)) expect(outcome).toEqual(expected);
        else expect(outcome).toBeInstanceOf(BackendError);
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 3000 });
  });

  it('never takes a reply that is cut short for a whole one', async () => {
    const text = '["a","b", "c"]';
    for (let length = 0; length < text.length; length++) {
      await expect(collect(readStrings(chunked(text.slice(0, length), 3)))).rejects.toThrow(
        /ends in the middle|empty/,
      );
    }
  });

  it.each([
    ['{}', 'it is not a list'],
    ['["a",1]', 'a name is not a string'],
    ['["a",]', 'not valid JSON'],
    ['["a"] ["b"]', 'not valid JSON'],
    ['<html>', 'not valid JSON'],
  ])('refuses %s as a list of names', async (text, reason) => {
    await expect(collect(readStrings(chunked(text, 100)))).rejects.toThrow(reason);
  });

  it('skips a byte-order mark', async () => {
    expect(await collect(readStrings(chunked('\ufeff["a"]', 1)))).toEqual(['a']);
  });

  it('yields items before the reply has ended', async () => {
    async function* endless() {
      yield Buffer.from('["a", "b", "c');
      await new Promise(() => undefined);
    }
    expect((await readStrings(endless()).next()).value).toEqual(['a', 'b']);
  });

  it('reports values off the route, in several documents', async () => {
    const events = [];
    for await (const event of readEvents(
      chunked('{"r":[{"e":"x"}]}\r\n{"r":[{"v":[1]}]}\n', 100),
      ['r', '*', 'v'],
      { many: true },
    ))
      events.push(event);
    expect(events).toEqual([
      { path: ['r', '0', 'e'], value: 'x' },
      { path: ['r', '0', 'v'], items: [1] },
    ]);
  });

  it('gives up on one value that never ends', async () => {
    async function* endless() {
      yield Buffer.from('["');
      for (const filler = Buffer.alloc(1 << 20, 'a'); ;) yield filler;
    }
    await expect(collect(readStrings(endless()))).rejects.toThrow('a value of more than');
  });
});
