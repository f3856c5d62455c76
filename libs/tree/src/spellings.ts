import type { Task } from '@metricat/base';
import { distinct, idRange, type Ids, IdSet, IntList, type NameTable } from '@metricat/catalog';
import { changeOf, hashedSpelling, spell, type Splitter } from '@metricat/graphite';
import { type Layer, WrittenLayer } from './layers';
import { Lines } from './lines';
import { eachUpTo } from './loops';

/** Whether another name is in the same place: a source in the same origin, or a metric in the same source. */
export type IsBeside = (id: number) => boolean;

const DOT = 0x2e;
const SAFE_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\w:-]/.test(String.fromCharCode(byte))),
);

/** Tells from its bytes that a name needs no change. Names in other scripts take the long way. */
export function isSurelyPlain({ bytes, offsets }: NameTable, id: number, mayHaveDots: boolean): boolean {
  let isInNode = false;
  for (let at = offsets[id]!, end = offsets[id + 1]! - 1; at < end; at++) {
    if (SAFE_BYTES[bytes[at]!] === 1) isInNode = true;
    else if (bytes[at] === DOT && mayHaveDots && isInNode) isInNode = false;
    else return false;
  }
  return isInNode;
}

/** `changed` is absent if no name is. */
function* plainLayer(names: NameTable, changed: IdSet | undefined): Task<Layer> {
  return {
    all: new Lines(names, changed && (yield* changed.sift(idRange(0, names.size), false))),
    idOf: (row) => row,
    *linesOf(ids) {
      return new Lines(names, changed ? yield* changed.sift(ids, false) : ids);
    },
  };
}

function someClaimant(layers: readonly Layer[], text: string, test: (id: number) => boolean): boolean {
  return layers.some((layer) => {
    const [from, to] = layer.all.count === 0 ? [0, 0] : layer.all.startingWith(`${text}\n`);
    for (let position = from; position < to; position++)
      if (test(layer.idOf(layer.all.rowAt(position)))) return true;
    return false;
  });
}

/** The ids whose text in a layer is also that of another id, there or in an earlier layer. */
function* contestedIn(layer: Layer, earlier: readonly Layer[], universe: number): Task<Ids> {
  const { all } = layer;
  const contested = new IntList();
  const contest = (position: number) => contested.push(layer.idOf(all.rowAt(position)));
  let previous = '';
  yield* eachUpTo(all.count, (position) => {
    const text = all.textAt(position);
    if (text === previous) contest(position - 1);
    if (text === previous || someClaimant(earlier, text, () => true)) contest(position);
    previous = text;
  });
  return yield* distinct([contested.view()], universe);
}

/**
 * How the names of one field are spelled in paths. Those that need no change stay in their table, and cost
 * nothing. A second layer has the spellings of the others, and further ones those that might need a hash.
 */
export class Spellings {
  private constructor(
    private readonly names: NameTable,
    private readonly split: Splitter,
    private readonly isChanged: IdSet,
    /** Those that change to what is also the spelling of another name, in any place. */
    readonly contested: IdSet,
    private readonly changed: WrittenLayer,
    readonly layers: readonly Layer[],
  ) {}

  static *build(names: NameTable, split: Splitter): Task<Spellings> {
    const [isChanged, contested] = [new IdSet(names.size), new IdSet(names.size)];
    const mayHaveDots = spell('a.b', split) === 'a.b';
    const changed = yield* WrittenLayer.build((add) =>
      eachUpTo(names.size, (id) => {
        if (isSurelyPlain(names, id, mayHaveDots)) return;
        const name = names.name(id);
        const spelling = spell(name, split);
        if (spelling === name) return;
        isChanged.add(id);
        add(id, spelling);
      }),
    );

    const layers = [yield* plainLayer(names, changed.all.count > 0 ? isChanged : undefined)];
    for (let layer = changed, attempt = 0; layer.all.count > 0; attempt++) {
      const pending = yield* contestedIn(layer, layers, names.size);
      layers.push(layer);
      layer = yield* WrittenLayer.build((add) =>
        eachUpTo(pending.length, (position) => {
          const id = pending[position]!;
          contested.add(id);
          add(id, hashedSpelling(changed.textOf(id), names.name(id), attempt));
        }),
      );
    }
    return new Spellings(names, split, isChanged, contested, changed, layers);
  }

  of(id: number, isBeside: IsBeside): string {
    const { names, split, layers } = this;
    if (!this.isChanged.has(id)) return names.name(id);
    const spelling = this.changed.textOf(id);
    if (!this.contested.has(id)) return spelling;

    const name = names.name(id);
    const isRival = (other: number) => other !== id && isBeside(other);
    const hasAsGoodClaim = (other: number) =>
      isRival(other) && changeOf(names.name(other), split) <= changeOf(name, split);
    if (!someClaimant(layers.slice(0, 2), spelling, hasAsGoodClaim)) return spelling;
    for (let attempt = 0; ; attempt++) {
      const hashed = hashedSpelling(spelling, name, attempt);
      if (!someClaimant(layers, hashed, isRival)) return hashed;
    }
  }
}
