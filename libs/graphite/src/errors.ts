/** A value that makes no sense, such as a time that cannot be read. Whoever knows its place adds that. */
export class ArgumentError extends Error {
  override readonly name = 'ArgumentError';
}

const SHOWN_AROUND = 40;

/** A fault at some place in a target. */
export class ExpressionError extends Error {
  override readonly name = 'ExpressionError';

  constructor(cause: string, target: string, position: number) {
    const [from, to] = [Math.max(position - SHOWN_AROUND, 0), position + SHOWN_AROUND];
    const shown = `${from > 0 ? '...' : ''}${target.slice(from, to)}${to < target.length ? '...' : ''}`;
    super(`${cause}, at character ${position + 1} of: ${shown}`);
  }
}
