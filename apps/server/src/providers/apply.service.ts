import { randomUUID } from 'node:crypto';
import { isRecord } from '@metricat/base';
import { check, type FieldError, invalid, InvalidInputError } from '@metricat/validation';
import { Injectable } from '@nestjs/common';
import type { Actor } from '../access/access';
import type { Provider } from '../database/entities/provider.entity';
import type { AppliedDto, ApplyInputDto } from './apply.dto';
import { newDefinition, replacedDefinition } from './provider-definition';
import { differencesBetween } from './provider-differences';
import { type Edits, ProviderEditor } from './provider-editor';
import { ProviderInputDto } from './provider-input.dto';

const nameOf = (item: unknown): unknown => (isRecord(item) ? item.name : undefined);

async function applyOne(
  item: unknown,
  stored: Provider | undefined,
  takenIds: Set<string>,
  edits: Edits,
): Promise<void> {
  const input = check(ProviderInputDto, item);
  if (!stored) {
    const id = input.id ?? randomUUID();
    if (takenIds.has(id)) throw invalid('id', 'is that of another provider');
    takenIds.add(id);
    return edits.create(id, newDefinition(input));
  }
  // Unlike in a PUT, the list is the whole truth: without `enabled`, a provider is enabled.
  input.enabled ??= true;
  const definition = replacedDefinition(stored, input);
  if (differencesBetween(stored, definition).length > 0) await edits.update(stored, definition);
}

/** Makes the stored providers equal to a list, in one transaction. */
@Injectable()
export class ApplyService {
  constructor(private readonly editor: ProviderEditor) {}

  async apply({ providers, prune, dry_run: isDryRun }: ApplyInputDto, actor: Actor): Promise<AppliedDto[]> {
    if (prune && providers.length === 0)
      throw invalid('prune', 'with no providers would delete them all, which must be asked for by itself');
    const names = providers.map(nameOf);
    const work = async (edits: Edits) => {
      const stored = new Map<unknown, Provider>(
        (await edits.all()).map((provider) => [provider.name, provider]),
      );
      const takenIds = new Set<string>();
      for (const [name, provider] of stored)
        if (prune && !names.includes(name)) await edits.delete(provider);
        else takenIds.add(provider.id);

      const errors: FieldError[] = [];
      for (const [position, item] of providers.entries()) {
        try {
          if (typeof nameOf(item) === 'string' && names.indexOf(nameOf(item)) < position)
            throw invalid('name', 'is that of an earlier provider');
          await applyOne(item, stored.get(nameOf(item)), takenIds, edits);
        } catch (error) {
          if (!(error instanceof InvalidInputError)) throw error;
          const path = `providers[${position}].`;
          errors.push(
            ...error.errors.map(({ field, message }) => ({ field: path + field, message: path + message })),
          );
        }
      }
      if (errors.length > 0) throw new InvalidInputError(errors);
    };

    const made = new Map(
      (await this.editor.edit(actor, work, { isDryRun: isDryRun === true })).map((edit) => [edit.name, edit]),
    );
    return [...new Set([...names.map(String), ...made.keys()])].map((name) => ({
      name,
      action: made.get(name)?.action ?? 'keep',
      differences: made.get(name)?.differences ?? [],
    }));
  }
}
