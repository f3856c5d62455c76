import { isRecord } from '@metricat/base';
import { coerce, UserDocument } from '@metricat/documents';
import { type Api, Refusal } from '../client/api';
import { EXIT, Failure } from '../failure';
import { fillVariables } from './fill-variables';
import { providerShape } from './provider-shape';
import { readInput } from './read-input';

type Fields = Record<string, unknown>;

/** The file holds `providers:` and a list, just a list, or one provider. `pathOf` says where each one is. */
function layoutOf({ content, name }: UserDocument): {
  items: unknown[];
  pathOf: (position: number) => string;
} {
  if (Array.isArray(content)) return { items: content, pathOf: (position) => `[${position}]` };
  if (isRecord(content) && !('providers' in content)) return { items: [content], pathOf: () => '' };
  if (isRecord(content) && Array.isArray(content.providers) && Object.keys(content).length === 1)
    return { items: content.providers, pathOf: (position) => `providers[${position}]` };
  throw new Failure(
    `${name}:1: the file must hold one provider, a list of them, or only "providers:" and a list`,
    EXIT.invalid,
  );
}

/** Providers as YAML or JSON. What is wrong with one, here or on the server, is told by its line. */
export class ProviderFile {
  readonly providers: Fields[] = [];
  private readonly layout: ReturnType<typeof layoutOf>;

  private constructor(private readonly document: UserDocument) {
    this.layout = layoutOf(document);
  }

  /** The server's schemas say which settings are numbers, and which are secrets. With `only`, just that provider's are filled. */
  static async read(path: string, api: Api, only?: string): Promise<ProviderFile> {
    const file = new ProviderFile(new UserDocument(path === '-' ? 'stdin' : path, await readInput(path)));
    const schemaOf = await api.schemas();
    const faults: string[] = [];
    for (const [position, item] of file.layout.items.entries()) {
      const schema = schemaOf(isRecord(item) ? coerce(item.connector, {}) : undefined);
      const provider = coerce(item, providerShape(schema));
      if (!isRecord(provider)) {
        faults.push(file.fault(position, '', 'a provider must be a group of "key: value" lines'));
        continue;
      }
      if (schema && isRecord(provider.settings) && (only === undefined || only === provider.name)) {
        provider.settings = fillVariables(provider.settings, schema, (field, problem) =>
          faults.push(file.fault(position, field, `${field} ${problem}`)),
        );
      }
      file.providers.push(provider);
    }
    if (faults.length > 0) throw new Failure(faults.join('\n'), EXIT.invalid);
    return file;
  }

  /** The server's refusal with lines in place of paths. Errors with no `providers[N]` are about the one at `position`. */
  explain(error: unknown, position = 0): unknown {
    if (!(error instanceof Refusal) || error.errors.length === 0) return error;
    const faults = error.errors.map(({ field, message }) => {
      const [prefix = '', index = position] = /^providers\[(\d+)\]\./.exec(field) ?? [];
      return this.fault(Number(index), field.slice(prefix.length), message.replace(prefix, ''));
    });
    return new Failure(faults.join('\n'), EXIT.invalid);
  }

  private fault(position: number, field: string, message: string): string {
    return `${this.document.placeOf(`${this.layout.pathOf(position)}.${field}`)}: ${message}`;
  }
}
