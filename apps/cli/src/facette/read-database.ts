import { z } from 'zod';
import { type Library, OTHER_KINDS } from './library';

const rows = z.array(z.record(z.string(), z.unknown()));

export async function readDatabase(path: string): Promise<Library> {
  if (path === '-') throw new Error('a database must be given by its path');
  const { default: sqlite3 } = await import('sqlite3');
  const database = await new Promise<InstanceType<typeof sqlite3.Database>>((resolve, reject) => {
    const opened = new sqlite3.Database(path, sqlite3.OPEN_READONLY, (error) =>
      error ? reject(error) : resolve(opened),
    );
  });
  const query = async (sql: string) =>
    rows.parse(
      await new Promise((resolve, reject) =>
        database.all(sql, (error, found) => (error ? reject(error) : resolve(found))),
      ),
    );
  try {
    const tables = (await query("SELECT name FROM sqlite_master WHERE type = 'table'")).map(
      ({ name }) => name,
    );
    const kinds = OTHER_KINDS.filter((kind) => tables.includes(kind));
    if (kinds.length === 0 || !tables.includes('providers'))
      throw new Error("it is a SQLite database, but not Facette's");

    const library: Library = { providers: [], others: {} };
    for (const kind of kinds)
      library.others[kind] = Number((await query(`SELECT count(*) AS count FROM ${kind}`))[0]?.count);
    for (const row of await query('SELECT * FROM providers'))
      library.providers.push(
        Object.fromEntries(
          Object.entries(row).map(([key, value]) => [key, Buffer.isBuffer(value) ? value.toString() : value]),
        ),
      );
    return library;
  } finally {
    database.close();
  }
}
