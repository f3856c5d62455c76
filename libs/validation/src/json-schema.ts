import type { ClassConstructor } from 'class-transformer';
import { targetConstructorToSchema } from 'class-validator-jsonschema';

export { JSONSchema as Documented } from 'class-validator-jsonschema';

export type JsonSchema = ReturnType<typeof targetConstructorToSchema>;

/** The schema of a class with class-validator decorators. Its initial values are the defaults. */
export function jsonSchemaOf(type: ClassConstructor<object>): JsonSchema {
  // A custom check says nothing of the type, which the library would guess and refer to by class name.
  const schema = targetConstructorToSchema(type, { additionalConverters: { customValidation: {} } });
  for (const [name, initial] of Object.entries<unknown>({ ...new type() })) {
    Object.assign(schema.properties?.[name] ?? {}, { default: initial });
  }
  return { ...schema, additionalProperties: false };
}
