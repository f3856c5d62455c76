import { z } from 'zod';
import { MIGRATIONS, MIGRATIONS_TABLE } from './data-source';

const FACETTE_TABLES = ['graphs', 'collections', 'sourcegroups', 'metricgroups'];

const namedRows = z.array(z.object({ name: z.string() }));

/**
 * Looks, without writing, at whose database this is, and throws unless it is empty or ours.
 * Says whether it has all the migrations. `listTables` is a query that gives each table's `name`.
 */
export async function checkSchema(
  query: (sql: string) => Promise<unknown>,
  listTables: string,
): Promise<{ isCurrent: boolean }> {
  const names = async (sql: string) => namedRows.parse(await query(sql)).map(({ name }) => name);
  const tables = await names(listTables);
  if (tables.includes('providers') && FACETTE_TABLES.some((table) => tables.includes(table))) {
    throw new Error(
      'it is a Facette database, which metricat never writes to. ' +
        'Give metricat a database of its own, and bring the providers over with "metricat import"',
    );
  }
  const applied = tables.includes(MIGRATIONS_TABLE)
    ? await names(`SELECT name FROM ${MIGRATIONS_TABLE}`)
    : [];
  const unknown = applied.find((name) => !MIGRATIONS.some((migration) => migration.name === name));
  if (unknown !== undefined) {
    throw new Error(
      `it was written by a newer metricat (migration ${unknown}): upgrade, or restore a backup made by this version`,
    );
  }
  return { isCurrent: applied.length === MIGRATIONS.length };
}
