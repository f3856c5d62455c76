import { randomUUID } from 'node:crypto';
import { ConflictException, Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Database } from '../database/database';
import { Provider } from '../database/entities/provider.entity';
import { RefreshState } from '../database/entities/refresh-state.entity';
import { providerNotFound } from '../directory/provider-directory';
import { type Definition, givesSameEntries } from './provider-definition';

async function refuseTakenName(manager: EntityManager, name: string): Promise<void> {
  if (await manager.existsBy(Provider, { name }))
    throw new ConflictException(`a provider named "${name}" exists already`);
}

@Injectable()
export class ProvidersRepository {
  constructor(private readonly database: Database) {}

  insert(id: string, definition: Definition): Promise<void> {
    return this.database.transaction(async (manager) => {
      if (await manager.existsBy(Provider, { id }))
        throw new ConflictException('a provider with this id exists already');
      await refuseTakenName(manager, definition.name);
      const now = Date.now();
      await manager.save(Provider, {
        ...definition,
        id,
        created: now,
        modified: now,
        revision: randomUUID(),
      });
      await manager.save(manager.create(RefreshState, { providerId: id }));
    });
  }

  /** `change` runs within the transaction, so that concurrent changes build on each other. */
  update(id: string, change: (stored: Provider) => Definition): Promise<void> {
    return this.database.transaction(async (manager) => {
      const stored = await manager.findOneBy(Provider, { id });
      if (!stored) throw providerNotFound();
      const definition = change(stored);
      if (definition.name !== stored.name) await refuseTakenName(manager, definition.name);

      const isNewRevision = !givesSameEntries(stored, definition);
      const revision = isNewRevision ? randomUUID() : stored.revision;
      await manager.save(Provider, { ...definition, id, modified: Date.now(), revision });
      if (isNewRevision || (definition.enabled && !stored.enabled)) {
        await manager.increment(RefreshState, { providerId: id }, 'requested', 1);
      }
    });
  }

  async delete(id: string): Promise<void> {
    const { affected } = await this.database.transaction((manager) => manager.delete(Provider, { id }));
    if (affected === 0) throw providerNotFound();
  }

  async deleteAll(): Promise<void> {
    await this.database.transaction((manager) => manager.deleteAll(Provider));
  }
}
