import { inSlices, type Task } from '@metricat/base';
import { distinct, type Ids, IntList, NameBuffer, pick, positionOf } from '@metricat/catalog';
import { Lines } from './lines';
import { eachUpTo } from './loops';

/** Texts that stand for ids. */
export interface Layer {
  readonly all: Lines;
  idOf(row: number): number;
  linesOf(ids: Ids): Task<Lines>;
}

/** A text for each of some ids. */
export class WrittenLayer implements Layer {
  private constructor(
    readonly all: Lines,
    readonly idOfRow: Uint32Array,
    private readonly positionOfRow: Uint32Array,
  ) {}

  /** `write` adds the texts in the order of their ids. */
  static *build(write: (add: (id: number, text: string) => void) => Task<void>): Task<WrittenLayer> {
    const [texts, ids] = [new NameBuffer(), new IntList()];
    yield* write((id, text) => {
      ids.push(id);
      texts.add(text);
    });
    const all = yield* Lines.sort(texts.table());
    const positionOfRow = new Uint32Array(all.count);
    yield* inSlices(all.count, (from, to) => {
      for (let position = from; position < to; position++) positionOfRow[all.rowAt(position)] = position;
    });
    return new WrittenLayer(all, ids.view(), positionOfRow);
  }

  idOf(row: number): number {
    return this.idOfRow[row]!;
  }

  textOf(id: number): string {
    return this.all.table.name(positionOf(this.idOfRow, id));
  }

  *linesOf(ids: Ids): Task<Lines> {
    const { all, idOfRow, positionOfRow } = this;
    const positions = new IntList();
    yield* eachUpTo(ids.length, (i) => {
      const row = positionOf(idOfRow, ids[i]!);
      if (row >= 0) positions.push(positionOfRow[row]!);
    });
    return new Lines(all.table, pick(all.rows!, yield* distinct([positions.view()], all.count)));
  }
}
