import type { Fields, Log } from './log';

const FOLD_MS = 600_000;
const MAX_FOLDS = 1000;

interface Fold {
  level: 'warn' | 'error';
  fields: Fields;
  message: string;
  repeated: number;
  timer: NodeJS.Timeout;
}

/** Writes a warning or an error once, and then one line with the number of its repeats. */
export class FoldingLog implements Log {
  private readonly folds = new Map<string, Fold>();

  constructor(private readonly target: Log) {}

  debug(fields: Fields, message: string): void {
    this.target.debug(fields, message);
  }

  /** News of a provider ends its folds, so that a failure after a success is seen at once. */
  info(fields: Fields, message: string): void {
    if (fields.provider !== undefined)
      for (const [key, fold] of this.folds) if (fold.fields.provider === fields.provider) this.unfold(key);
    this.target.info(fields, message);
  }

  warn(fields: Fields, message: string): void {
    this.fold('warn', fields, message);
  }

  error(fields: Fields, message: string): void {
    this.fold('error', fields, message);
  }

  flush(): void {
    for (const key of this.folds.keys()) this.unfold(key);
  }

  private fold(level: Fold['level'], fields: Fields, message: string): void {
    const key = JSON.stringify([message, fields.provider, fields.error, fields.stack]);
    const known = this.folds.get(key);
    if (known) {
      Object.assign(known, { fields, repeated: known.repeated + 1 });
      return;
    }
    if (this.folds.size >= MAX_FOLDS) this.flush();
    const timer = setTimeout(() => this.unfold(key), FOLD_MS).unref();
    this.folds.set(key, { level, fields, message, repeated: 0, timer });
    this.target[level](fields, message);
  }

  private unfold(key: string): void {
    const fold = this.folds.get(key);
    this.folds.delete(key);
    clearTimeout(fold?.timer);
    if (fold?.repeated) this.target[fold.level]({ ...fold.fields, repeated: fold.repeated }, fold.message);
  }
}
