export { BackendError } from './backend.error';
export {
  type Backend,
  type BackendContext,
  type Batch,
  type Connector,
  isDraft,
  type ListingNotes,
  type Settings,
} from './connector';
export { EXPORT_FORMAT } from './facette/catalog-export';
export { VIA_HEADER } from './facette/upstream-points';
export type { Readings, Window } from './points';
export { readSeries } from './read-series';
export { connectorNamed, connectorNames, connectors } from './registry';
export type { Bounds } from './bounds/bounds';
export { endpointOf, HostList, isHostEntry } from './bounds/host-list';
export { fillSecretReferences, maskSecrets, restoreSecrets, type SecretSource } from './settings/secrets';
