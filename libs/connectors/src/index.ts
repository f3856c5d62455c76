export { BackendError, errorCode, messageOf } from './backend.error';
export {
  type Backend,
  type Batch,
  type Connector,
  isDraft,
  type ListingNotes,
  type Settings,
} from './connector';
export { EXPORT_FORMAT } from './facette/catalog-export';
export { connectorNamed, connectorNames, connectors } from './registry';
export { maskSecrets, restoreSecrets } from './settings/secrets';
