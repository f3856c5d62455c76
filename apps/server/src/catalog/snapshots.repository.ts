import type { Snapshot } from '@metricat/catalog';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { z } from 'zod';
import { Database } from '../database/database';
import { RefreshState } from '../database/entities/refresh-state.entity';
import { insertChunk } from '../database/snapshot-chunks';

/** The driver copies each value on the main thread, and SQLite takes none above a gigabyte. */
const CHUNK_SIZE = 512 * 1024;

const chunkSizes = z.array(z.object({ start: z.number(), size: z.number() }));
const chunkContents = z.array(z.object({ bytes: z.instanceof(Buffer).catch(Buffer.alloc(0)) }));

/** Plain SQL: an entity's column has one type, and databases disagree on the name of the one for bytes. */
@Injectable()
export class SnapshotsRepository {
  constructor(private readonly database: Database) {}

  /** The stored bytes, or undefined if the provider's snapshot no longer has this checksum. */
  read(providerId: string, snapshotChecksum: string): Promise<Uint8Array<ArrayBuffer> | undefined> {
    return this.database.read(async (manager) => {
      if (!(await manager.existsBy(RefreshState, { providerId, snapshotChecksum }))) return undefined;
      const chunks = chunkSizes.parse(
        await manager.query(
          'SELECT start, length(bytes) AS size FROM snapshot_chunks WHERE provider_id = $1 ORDER BY start',
          [providerId],
        ),
      );
      const bytes = new Uint8Array(chunks.reduce((sum, { size }) => sum + size, 0));
      let position = 0;
      for (const { start, size } of chunks) {
        const [chunk] = chunkContents.parse(
          await manager.query('SELECT bytes FROM snapshot_chunks WHERE provider_id = $1 AND start = $2', [
            providerId,
            start,
          ]),
        );
        bytes.set(chunk?.bytes ?? [], position);
        position += size;
      }
      return bytes;
    });
  }

  /** Beside the stored one. The same transaction must go on to `keepOnly` it, or to `drop` it. */
  async write(
    manager: EntityManager,
    providerId: string,
    ticket: string,
    { bytes }: Snapshot,
  ): Promise<void> {
    for (let start = 0; start < bytes.length; start += CHUNK_SIZE) {
      const chunk = Buffer.from(bytes.buffer, start, Math.min(CHUNK_SIZE, bytes.length - start));
      await insertChunk(manager, { provider_id: providerId, ticket, start, bytes: chunk });
    }
  }

  async keepOnly(manager: EntityManager, providerId: string, ticket: string): Promise<void> {
    await manager.query('DELETE FROM snapshot_chunks WHERE provider_id = $1 AND ticket <> $2', [
      providerId,
      ticket,
    ]);
  }

  async drop(manager: EntityManager, providerId: string, ticket: string): Promise<void> {
    await manager.query('DELETE FROM snapshot_chunks WHERE provider_id = $1 AND ticket = $2', [
      providerId,
      ticket,
    ]);
  }

  /** Forgets a damaged snapshot, says why in the status, and asks for a refresh to rebuild it. */
  async discard(providerId: string, snapshotChecksum: string, error: string): Promise<void> {
    const forgotten = { snapshotChecksum: null, snapshotRevision: null, report: null };
    await this.database.write(async (manager) => {
      await manager.update(
        RefreshState,
        { providerId, snapshotChecksum },
        { ...forgotten, error, requested: () => 'requested + 1' },
      );
      await this.database.announce(manager, { providerId });
    });
  }
}
