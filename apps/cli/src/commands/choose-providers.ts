import type { Api } from '../client/api';
import type { Provider } from '@metricat/replies';
import { EXIT, Failure } from '../failure';

export function chooseProviders(api: Api, keys: string[], isAll = false): Promise<Provider[]> {
  if (isAll === keys.length > 0)
    throw new Failure('give the names or ids of some providers, or --all', EXIT.invalid);
  return isAll ? api.providers() : api.findProviders(keys);
}
