/** Arrays of nearly the same length can then take each other's place. What is never written costs nothing. */
const HEADROOM = 1.25;

/**
 * Hands out again the large arrays that a calculation is done with. The first write to each page of a new one
 * takes longer than most passes over it.
 */
export class Spares {
  private readonly free: ArrayBufferLike[] = [];

  /** All zeros. */
  readonly take = (length: number): Uint32Array => {
    const isFitting = ({ byteLength }: ArrayBufferLike) =>
      byteLength >= 4 * length && 4 * length * 64 >= byteLength;
    const position = this.free.findLastIndex(isFitting);
    if (position < 0) return new Uint32Array(Math.ceil(length * HEADROOM)).subarray(0, length);
    return new Uint32Array(this.free.splice(position, 1)[0]!, 0, length).fill(0);
  };

  /** Nothing else may use their buffers afterwards. */
  give(...arrays: Uint32Array[]): void {
    this.free.push(...arrays.map(({ buffer }) => buffer));
  }
}
