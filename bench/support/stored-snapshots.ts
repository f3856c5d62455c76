import { join } from 'node:path';
import { groupBy, runToEnd } from '@metricat/base';
import { decodeSnapshot, type Member } from '@metricat/catalog';
import { DataSource } from 'typeorm';
import { z } from 'zod';

const chunks = z.array(z.object({ name: z.string(), bytes: z.instanceof(Buffer) }));
const sum = z.tuple([z.object({ size: z.number() })]);

export const databaseIn = (folder: string): string => join(folder, 'metricat.db');

async function query(folder: string, sql: string): Promise<unknown> {
  const source = await new DataSource({ type: 'sqlite', database: databaseIn(folder) }).initialize();
  return source.query(sql).finally(() => source.destroy());
}

/** What a stopped server had merged into its catalog. */
export async function storedMembers(folder: string): Promise<Member[]> {
  const sql = 'SELECT name, bytes FROM snapshot_chunks JOIN providers ON id = provider_id ORDER BY start';
  const byProvider = groupBy(chunks.parse(await query(folder, sql)), ({ name }) => name);
  return Array.from(byProvider, ([name, parts]) => {
    const bytes = new Uint8Array(Buffer.concat(parts.map((part) => part.bytes)));
    return { name, priority: 0, snapshot: runToEnd(decodeSnapshot(bytes)) };
  });
}

export async function storedSnapshotBytes(folder: string): Promise<number> {
  return sum.parse(await query(folder, 'SELECT sum(length(bytes)) AS size FROM snapshot_chunks'))[0].size;
}
