import { randomUUID } from 'node:crypto';
import { connectorNamed, maskSecrets } from '@metricat/connectors';
import { invalid } from '@metricat/validation';
import { Injectable } from '@nestjs/common';
import { CatalogService } from '../catalog/catalog.service';
import type { Provider } from '../database/entities/provider.entity';
import { ProviderDirectory, type ProviderRecord } from '../directory/provider-directory';
import { timestamp } from '../http/timestamp';
import { StatusService } from '../refresh/status.service';
import {
  type Definition,
  inheritedDefinition,
  newDefinition,
  patchedDefinition,
  replacedDefinition,
} from './provider-definition';
import type { ProviderChangesDto, ProviderInputDto } from './provider-input.dto';
import { listProviders, pickFields } from './provider-listing';
import type { ListProvidersDto, ProviderDto } from './provider.dto';
import { ProvidersRepository } from './providers.repository';

function toDto(provider: Provider): ProviderDto {
  const { id, name, description, connector, filters, priority, enabled } = provider;
  return {
    id,
    name,
    description,
    created: timestamp(provider.created),
    modified: timestamp(provider.modified),
    connector,
    settings: maskSecrets(connectorNamed(connector), provider.settings),
    filters,
    refresh_interval: provider.refreshInterval,
    priority,
    enabled,
  };
}

@Injectable()
export class ProvidersService {
  constructor(
    private readonly repository: ProvidersRepository,
    private readonly directory: ProviderDirectory,
    private readonly statuses: StatusService,
    private readonly catalog: CatalogService,
  ) {}

  list(query: ListProvidersDto): ReturnType<typeof listProviders> {
    return listProviders(
      this.directory.all().map((record) => this.withError(record)),
      query,
    );
  }

  get(id: string, fields?: string): Partial<ProviderDto> {
    const record = this.directory.get(id);
    return fields === undefined ? toDto(record.provider) : pickFields(this.withError(record), fields);
  }

  async create(input: ProviderChangesDto, inherit?: string): Promise<string> {
    const id = input.id ?? randomUUID();
    const parent = inherit === undefined ? undefined : this.directory.get(inherit.toLowerCase()).provider;
    await this.repository.insert(id, parent ? inheritedDefinition(parent, input) : newDefinition(input));
    await this.directory.sync(id);
    return id;
  }

  replace(id: string, input: ProviderInputDto): Promise<void> {
    return this.update(id, input, replacedDefinition);
  }

  patch(id: string, changes: ProviderChangesDto): Promise<void> {
    return this.update(id, changes, patchedDefinition);
  }

  async remove(id: string): Promise<void> {
    await this.repository.delete(id);
    await this.takeEffect(id);
  }

  async removeAll(): Promise<void> {
    await this.repository.deleteAll();
    await this.takeEffect();
  }

  private async update(
    id: string,
    changes: ProviderChangesDto,
    apply: (stored: Definition, changes: ProviderChangesDto) => Definition,
  ): Promise<void> {
    await this.repository.update(id, (stored) => {
      if ((changes.id ?? id) !== id) throw invalid('id', 'cannot be changed');
      return apply(stored, changes);
    });
    await this.takeEffect(id);
  }

  /** Whoever made a change sees it in their next request. */
  private async takeEffect(id?: string): Promise<void> {
    await this.directory.sync(id);
    await this.catalog.settled();
  }

  private withError(record: ProviderRecord): ProviderDto {
    return { ...toDto(record.provider), error: this.statuses.errorOf(record) };
  }
}
