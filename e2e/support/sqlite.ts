import { promisify } from 'node:util';
import sqlite3 from 'sqlite3';

export async function querySqlite(path, sql) {
  const database = new sqlite3.Database(path);
  try {
    return await promisify(database.all).call(database, sql);
  } finally {
    await promisify(database.close).call(database);
  }
}
