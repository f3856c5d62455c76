import type { Details, Entry, EntrySpans } from '@metricat/catalog';
import type { Span } from '@metricat/patterns';
import { check, type JsonSchema, jsonSchemaOf } from '@metricat/validation';
import type { Bounds } from './bounds/bounds';
import type { ConnectionPool } from './http/connection-pool';
import type { Names } from './json/plain-names';
import type { Preset } from './preset';
import type { Answer, Window, Workspace } from './reading/reading';

/** Settings as a user gave them. */
export type Settings = Record<string, unknown>;

export interface BackendContext {
  /** The origin of the entries, unless the back end has origins of its own. */
  origin: string;
  /** Tells this installation from the other metricats that it lists or that list it. */
  instanceId: string;
  bounds: Bounds;
  /** Aborting it ends all work and frees all connections. Every caller must, once it is done. */
  signal: AbortSignal;
  /** Connections that outlast the signal, for the next caller. */
  connections?: ConnectionPool;
}

/** Some series, each under a name that holds all that is needed to map it and to read it. */
export interface Batch {
  names: Names;
  /** The metricat instances that these series came through. */
  via?: string[];
  /** For each name, if they came with the listing. Series that are alike should share one object. */
  details?: (Details | undefined)[];
}

/** What a listing has to report besides its series. */
export interface ListingNotes {
  /** Counts a series that is left out. All that share a `reason` get one warning, with their number and an example. */
  skip(name: string, loss: 'unmatched' | 'invalid', reason?: string): void;
  /** Adds to the series that `lookback` left out. A connector that can count them calls it, even with 0. */
  idle(count: number): void;
  warn(message: string): void;
}

export interface SpanMapping {
  /** An entry that lasts until the next call; undefined if the name has none, or must be mapped as a string. */
  map(name: Span): EntrySpans | undefined;
  describe?(entry: EntrySpans): Details | undefined;
}

/** One provider's back end. It knows nothing of rules, schedules or storage. */
export interface Backend {
  /** The checks of the bounds that need I/O, for when a provider is saved. Throws an InvalidInputError. */
  admit?(patienceMs: number): Promise<void>;
  /** Lists every series or throws: a partial listing must never look like a whole one. */
  list(notes: ListingNotes): AsyncIterable<Batch>;
  /** The entry for a listed name, or undefined if the settings give it none. Does no I/O. */
  map(name: string): Entry | undefined;
  /** For a series that was listed without details. Does no I/O. Series that are alike should share one object. */
  describe?(name: string, entry: Entry): Details | undefined;
  /** A quicker way to the results of `map` and `describe`, for names that are listed as PlainNames. */
  spanMapping?: SpanMapping;
  /** Groups listed names into those that can be read together. */
  batches(names: string[], window: Window): Iterable<string[]>;
  /**
   * Answers for the names of such a group, or of a part of it, each as soon as it is certain. A name that
   * gets none is asked for again alone, and then has no points. Throws a BackendError if the rest fails.
   */
  read(names: string[], window: Window, workspace: Workspace): AsyncIterable<Answer>;
}

interface ConnectorDefinition<S extends object> {
  name: string;
  aliases?: string[];
  description: string;
  settings: new () => S;
  backend: new (settings: S, context: BackendContext) => Backend;
  presets?: Preset[];
  /** Its listing reads files without letting go of the thread, which a hung mount can then hold for ever. */
  blocksThread?: boolean;
  /** `list` leaves out what the pattern does not match. Usually only `map` looks at it. */
  skipsByPattern?: boolean;
}

export interface Connector {
  name: string;
  aliases: string[];
  description: string;
  schema: JsonSchema;
  presets: Preset[];
  blocksThread: boolean;
  skipsByPattern: boolean;
  /** Throws an InvalidInputError. */
  validate(settings: Settings): void;
  /** Throws an InvalidInputError, also for settings that are plainly out of bounds. Does no I/O. */
  open(settings: Settings, context: BackendContext): Backend;
}

/** Forms send null or an empty string for a field that was left blank. */
export const withoutBlanks = (settings: Settings): Settings =>
  Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== null && value !== ''));

export const isDraft = (settings: Settings): boolean => Object.keys(withoutBlanks(settings)).length === 0;

export function defineConnector<S extends object>(definition: ConnectorDefinition<S>): Connector {
  const parse = (settings: Settings) =>
    check(definition.settings, withoutBlanks(settings), { path: 'settings' });
  return {
    name: definition.name,
    aliases: definition.aliases ?? [],
    description: definition.description,
    schema: jsonSchemaOf(definition.settings),
    presets: definition.presets ?? [],
    blocksThread: definition.blocksThread ?? false,
    skipsByPattern: definition.skipsByPattern ?? false,
    validate: parse,
    open: (settings, context) => new definition.backend(parse(settings), context),
  };
}
