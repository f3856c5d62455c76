import type { EntityManager } from 'typeorm';
import { z } from 'zod';

export const chunkRow = z.object({
  provider_id: z.string(),
  ticket: z.string(),
  start: z.number(),
  bytes: z.instanceof(Buffer),
});

export async function insertChunk(
  manager: EntityManager,
  { provider_id, ticket, start, bytes }: z.output<typeof chunkRow>,
): Promise<void> {
  const sql = 'INSERT INTO snapshot_chunks (provider_id, ticket, start, bytes) VALUES ($1, $2, $3, $4)';
  await manager.query(sql, [provider_id, ticket, start, bytes]);
}
