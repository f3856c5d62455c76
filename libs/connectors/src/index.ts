export { BackendError, hasStatus, isObjection, TimeoutError, UnreachableError } from './backend.error';
export {
  type Backend,
  type BackendContext,
  type Batch,
  type Connector,
  isDraft,
  type ListingNotes,
  type Settings,
  type SpanMapping,
} from './connector';
export { sentDetails } from './details/sent-details';
export { EXPORT_FORMAT } from './facette/catalog-export';
export { PlainNames, stringsOf } from './json/plain-names';
export { AGGREGATOR_PARAMETERS } from './kairosdb/aggregators';
export { VIA_HEADER } from './reading/via';
export { ConnectionPool } from './http/connection-pool';
export { afterFailures, type Mirror, openMirrors, readFromAny } from './mirrors';
export { killPrograms, superviseProgramsOf } from './program/supervisor';
export type { Answer, Found, Window, Workspace } from './reading/reading';
export { connectorNamed, connectorNames, connectors } from './registry';
export type { Bounds } from './bounds/bounds';
export { endpointOf, HostList, isHostEntry } from '@metricat/network';
export { secondsOf } from './settings/duration';
export { listingDigest } from './settings/listing-digest';
export { fillSecretReferences, maskSecrets, restoreSecrets, type SecretSource } from './settings/secrets';
export { UNWRITTEN_PATTERN } from './settings/mapping-pattern';
