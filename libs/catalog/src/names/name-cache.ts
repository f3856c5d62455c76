import type { Span } from '@metricat/patterns';
import { NamePool } from './name-pool';

/** After this many misses in a row, names do not seem to come again. */
const PATIENCE = 32_768;
/** From then on it keeps only one in so many, which is enough to notice if they do. */
const SAMPLING = 64;

/** A pool for names that may come again, which stays small while they do not. */
export class NameCache {
  private readonly pool = new NamePool();
  private misses = 0;

  /** The name's id, counting from 0, or -1 if it is not kept. */
  idOf(name: Span, mayAdd = true): number {
    const { size } = this.pool;
    const id = this.pool.intern(name, mayAdd && (this.misses < PATIENCE || this.misses % SAMPLING === 0));
    this.misses = id >= 0 && id < size ? 0 : this.misses + 1;
    return id;
  }
}
