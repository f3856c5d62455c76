import type { ClassConstructor } from 'class-transformer';
import { targetConstructorToSchema } from 'class-validator-jsonschema';

export { JSONSchema as Documented } from 'class-validator-jsonschema';

export type JsonSchema = ReturnType<typeof targetConstructorToSchema>;

/** The schema of a class with class-validator decorators. Its initial values are the defaults. */
export function jsonSchemaOf(type: ClassConstructor<object>): JsonSchema {
  const schema = targetConstructorToSchema(type);
  for (const [name, initial] of Object.entries<unknown>({ ...new type() })) {
    Object.assign(schema.properties?.[name] ?? {}, { default: initial });
  }
  return { ...schema, additionalProperties: false };
}
