import { NameCache } from '@metricat/catalog';
import { Scratch, Span } from '@metricat/patterns';

/** A fleet's names fit many times over. */
const MOST_RESULTS = 200_000;

/** A name as it came out, or undefined if it was dropped or did not match. */
type Result = Span | undefined;

/** It never changes, so the next stage can know it by its identity, without reading it. */
class KeptSpan extends Span {}

/** Remembers what functions made of names, up to one bound for them all. */
export class Memory {
  private room = MOST_RESULTS;
  private readonly texts = new Scratch();

  /** `hint` is passed on, and must not change the result. */
  of(compute: (name: Span, hint: Span) => Result): typeof compute {
    const names = new NameCache();
    const results: Result[] = [];
    // Series come source by source, so even with no room, most calls for a source need no work.
    let latestName: Scratch | undefined;
    let latest: Result;
    const byBytes: typeof compute = (name, hint) => {
      const id = names.idOf(name, this.room > 0);
      if (id >= 0 && id < results.length) return results[id];
      if (!latestName?.equals(name)) {
        latest = compute(name, hint);
        (latestName ??= new Scratch()).clear().append(name);
      }
      if (id < 0) return latest;
      results.push(this.kept(latest));
      return results[id];
    };
    const byIdentity = new Map<Span, Span | null>();
    return (name, hint) => {
      if (!(name instanceof KeptSpan)) return byBytes(name, hint);
      const known = byIdentity.get(name);
      if (known !== undefined) return known ?? undefined;
      const result = byBytes(name, hint);
      if (this.room > 0 && (!result || result instanceof KeptSpan)) {
        this.room--;
        byIdentity.set(name, result ?? null);
      }
      return result;
    };
  }

  private kept(result: Result): Result {
    this.room--;
    if (!result) return result;
    const start = this.texts.end;
    this.texts.append(result);
    const copy = new KeptSpan().pointInto(this.texts, start);
    copy.isPlain = result.isPlain;
    return copy;
  }
}
