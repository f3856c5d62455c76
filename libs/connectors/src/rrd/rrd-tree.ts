import type { Admission, FileRequest, Rows } from '@metricat/rrd';
import type { ListingNotes } from '../connector';

export interface Definitions {
  dataSources: { name: string }[];
  archives: { function: string }[];
}

/** A path below the provider's folder. A file that is not wanted has neither of the other two. */
export interface TreeItem {
  path: string;
  definitions?: Definitions;
  /** Why it cannot be read. */
  fault?: string;
}

/** RRD files, on this machine or behind a daemon. */
export interface RrdTree {
  list(isWanted: (path: string) => boolean, notes: ListingNotes): AsyncIterable<TreeItem[]>;
  /** An answer for each request, in order. A fault of one file alone is given, not thrown. */
  read(requests: FileRequest[], admit: Admission): AsyncIterable<Rows | Error>;
}
