import { ANY_LETTER, DOT, type Letter, literal, parseGlob, type Piece } from './glob-syntax';

/** A place in a glob. It takes one letter, if it has one, on the way to those that follow. */
interface Place {
  id: number;
  letter?: Letter;
  next: Place[];
}

const END: Place = { id: 0, next: [] };
const DOT_LETTER = literal('.');
const ASCII = 0x80;
/** Bounds the memory of a glob. The states that do not fit are worked out each time. */
const MOST_KEPT = { states: 4096, places: 500_000 };

function takes(letter: Letter | undefined, code: number): boolean {
  if (letter?.kind !== 'class') return letter?.code === code;
  return (
    code !== DOT && letter.ranges.some(([low, high]) => low <= code && code <= high) !== letter.isNegated
  );
}

/** All the places that a glob can be in after some text. So matching never goes back, and braces are never expanded. */
export class GlobState {
  /** The text so far is a match. */
  readonly accepts: boolean;
  /** No text that starts so is a match. */
  readonly isDead: boolean;
  private readonly after: (GlobState | undefined)[] = [];
  private readonly leastAfter: (number | undefined)[] = [];

  constructor(
    readonly glob: Glob,
    private readonly places: Place[],
    readonly isKept: boolean,
  ) {
    this.accepts = places.includes(END);
    this.isDead = places.length === 0;
  }

  /** After one more character, given by its code point. */
  step(code: number): GlobState {
    return this.after[code] ?? this.workOut(code);
  }

  /** No character between `code` and this one can come next. Infinity if none above `code` can. */
  leastAbove(code: number): number {
    return (this.leastAfter[Math.min(code, ASCII)] ??= this.places.reduce((least, { letter }) => {
      const above = Math.min(code + 1, ASCII);
      const lowest = letter?.kind === 'class' ? above : (letter?.code ?? -1);
      return lowest >= above ? Math.min(least, lowest) : least;
    }, Infinity));
  }

  private workOut(code: number): GlobState {
    const next: Place[] = [];
    for (const place of this.places) if (takes(place.letter, code)) next.push(...place.next);
    this.glob.effort += this.places.length;
    const state = this.glob.stateAt(next);
    if (state.isKept && code < ASCII) this.after[code] = state;
    return state;
  }
}

/** A pattern for paths, as an automaton whose states are made when a text first reaches them. */
export class Glob {
  readonly start: GlobState;
  /** Grows with the work done, so that a caller can tell when to pause. */
  effort = 0;
  private readonly states = new Map<string, GlobState>();
  private keptPlaces = 0;
  private placeCount = 0;

  private constructor(pieces: Piece[]) {
    this.start = this.stateAt([this.chain(pieces, END)]);
  }

  /** Throws an ArgumentError. */
  static parse(text: string, limits: { graphite_braces: number }): Glob {
    return new Glob(parseGlob(text, limits));
  }

  static startingWith(prefix: string): Glob {
    return new Glob([...Array.from(prefix, literal), { kind: 'nodes' }]);
  }

  /** Takes the list apart. */
  stateAt(pending: Place[]): GlobState {
    const seen = new Set<Place>();
    const places: Place[] = [];
    for (let place = pending.pop(); place; place = pending.pop()) {
      if (seen.has(place)) continue;
      seen.add(place);
      if (place.letter || place === END) places.push(place);
      else for (const next of place.next) pending.push(next);
    }
    this.effort += seen.size;
    const key = places
      .sort((a, b) => a.id - b.id)
      .map(({ id }) => id)
      .join();
    return this.states.get(key) ?? this.newState(key, places);
  }

  private newState(key: string, places: Place[]): GlobState {
    const isKept = this.states.size < MOST_KEPT.states && this.keptPlaces < MOST_KEPT.places;
    const state = new GlobState(this, places, isKept);
    if (isKept) this.states.set(key, state);
    this.keptPlaces += places.length;
    return state;
  }

  private chain(pieces: Piece[], last: Place): Place {
    return pieces.reduceRight((next, piece) => this.placeOf(piece, next), last);
  }

  private placeOf(piece: Piece, next: Place): Place {
    switch (piece.kind) {
      case 'choice':
        return this.place(piece.options.map((option) => this.chain(option, next)));
      case 'star':
        return this.repeat([ANY_LETTER], next);
      case 'nodes':
        if (next === END) return this.repeat([ANY_LETTER, DOT_LETTER], next);
        if (!takes(next.letter, DOT)) return this.repeat([ANY_LETTER], next);
        // With no node at all, the dot after it goes too.
        return this.place([this.repeat([ANY_LETTER, DOT_LETTER], next), ...next.next]);
      default:
        return this.place([next], piece);
    }
  }

  private repeat(letters: Letter[], next: Place): Place {
    const loop = this.place([next]);
    for (const letter of letters) loop.next.push(this.place([loop], letter));
    return loop;
  }

  private place(next: Place[], letter?: Letter): Place {
    return { id: ++this.placeCount, letter, next };
  }
}
