import { type Field, NameCache } from '@metricat/catalog';
import { Scratch, Span } from '@metricat/patterns';

/** A fleet's names fit many times over. */
const MOST_RESULTS = 200_000;
/** The functions that come after so many find a name by its bytes. */
const CARRIED_RESULTS = 16;

/** A name as it came out, or undefined if it was dropped or did not match. */
type Result = Span | undefined;

/** It never changes, so it can carry what the next stages made of it. */
class KeptSpan extends Span {
  /** By function. Null stands for undefined. */
  readonly results: (Span | null | undefined)[] = [];
}

/** Remembers what functions made of names, up to one bound for them all. */
export class Memory {
  /** The metric that is in the rules is not expected again, and so is not worth looking for. */
  isMetricRare = false;
  private functionCount = 0;
  private room = MOST_RESULTS;
  private readonly texts = new Scratch();

  get hasRoom(): boolean {
    return this.room > 0;
  }

  /** `hint` is passed on, and must not change the result. */
  of(field: Field, compute: (name: Span, hint: Span) => Result): typeof compute {
    const names = new NameCache();
    const results: Result[] = [];
    // Series come source by source, so even with no room, most calls for a source need no work.
    let latestName: Scratch | undefined;
    let latest: Result;
    let isUnchanged = false;
    const byBytes: typeof compute = (name, hint) => {
      const id = names.idOf(name, this.hasRoom);
      if (id >= 0 && id < results.length) return results[id];
      if (!latestName?.equals(name)) {
        latest = compute(name, hint);
        isUnchanged = latest === name;
        (latestName ??= new Scratch()).clear().append(name);
      }
      // The span that it came in then may hold another name by now.
      const result = isUnchanged ? name : latest;
      if (id < 0) return result;
      results.push(this.keep(result));
      return results[id];
    };
    const slot = this.functionCount++;
    return (name, hint) => {
      if (field === 'metric' && this.isMetricRare) {
        // The latest result is about to be overwritten.
        latestName = undefined;
        return compute(name, hint);
      }
      if (!(name instanceof KeptSpan)) return byBytes(name, hint);
      const known = name.results[slot];
      if (known !== undefined) return known ?? undefined;
      const result = byBytes(name, hint);
      if (slot < CARRIED_RESULTS && (!result || result instanceof KeptSpan))
        name.results[slot] = result ?? null;
      return result;
    };
  }

  /** Gives a span that stays as it is. */
  keep(result: Result): Result {
    this.room--;
    if (!result || result instanceof KeptSpan) return result;
    const start = this.texts.end;
    this.texts.append(result);
    const copy = new KeptSpan().pointInto(this.texts, start);
    copy.isPlain = result.isPlain;
    return copy;
  }
}
