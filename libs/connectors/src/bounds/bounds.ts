/** What the operator lets providers reach. Plain data, since it crosses threads. */
export interface Bounds {
  /** Entries for a HostList. Without it, any host. */
  allowedHosts?: string[];
  allowLinkLocal: boolean;
  /** Without it, any folder. */
  rrdRoots?: string[];
  /** The most to take from a back end for one listing or reading, after decompression. */
  bytes: { limit: number; name: string };
}
