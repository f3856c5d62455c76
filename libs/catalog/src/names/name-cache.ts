import type { Span } from '@metricat/patterns';
import { hashOf, NamePool } from './name-pool';

/** After this many misses in a row, names do not seem to come again. */
const PATIENCE = 16_384;
/** From then on it looks only at the names whose hash ends in six zeros, which is enough to notice if they do. */
const SAMPLED_BITS = 0b111111;
/** A few names that repeat may have none such among them, so it also looks at a run of all, now and then. */
const [RUN_EVERY, RUN_LENGTH] = [8192, 64];

/** A pool for names that may come again, which stays small and cheap while they do not. */
export class NameCache {
  private readonly pool = new NamePool();
  private misses = 0;
  private sampled = 0;

  /** The name's id, counting from 0, or -1 if it is not kept. */
  idOf(name: Span, mayAdd = true): number {
    const isSampling = this.misses > PATIENCE && this.sampled++ % RUN_EVERY >= RUN_LENGTH;
    if (isSampling && (hashOf(name, 1) & SAMPLED_BITS) !== 0) return -1;
    const { size } = this.pool;
    const id = this.pool.intern(name, mayAdd);
    this.misses = id >= 0 && id < size ? 0 : this.misses + 1;
    return id;
  }
}
