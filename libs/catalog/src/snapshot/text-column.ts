import { IntList } from '../ids';
import type { NameTable } from '../names/name-table';

export type NarrowIds = Uint8Array | Uint16Array | Uint32Array;

function narrowIds(length: number, distinctValues: number): NarrowIds {
  if (distinctValues <= 2 ** 8) return new Uint8Array(distinctValues > 1 ? length : 0);
  return distinctValues <= 2 ** 16 ? new Uint16Array(length) : new Uint32Array(length);
}

/** One seldom-read text for each entry, with each distinct text stored once. */
export class TextColumn {
  constructor(
    readonly table: NameTable,
    /** Empty when all entries share one text. */
    readonly ids: NarrowIds,
  ) {}

  /** Numbers the texts by first use, so that the result does not depend on the order of the listing. */
  static pack(texts: NameTable, textOfRow: Uint32Array, rows: Uint32Array): TextColumn {
    const used = new IntList();
    const numbers = new Uint32Array(texts.size);
    for (let i = 0; i < rows.length && used.length < texts.size; i++) {
      const text = textOfRow[rows[i]!]!;
      if (numbers[text] !== 0) continue;
      used.push(text);
      numbers[text] = used.length;
    }
    const ids = narrowIds(rows.length, used.length);
    for (let i = 0; i < ids.length; i++) ids[i] = numbers[textOfRow[rows[i]!]!]! - 1;
    return new TextColumn(texts.subset(used.view()), ids);
  }

  idOf(entry: number): number {
    return this.ids[entry] ?? 0;
  }

  textOf(entry: number): string {
    return this.table.name(this.idOf(entry));
  }
}
