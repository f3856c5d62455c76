import type { Snapshot } from '@metricat/catalog';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { z } from 'zod';
import { Database } from '../database/database';
import { RefreshState } from '../database/entities/refresh-state.entity';

/** The driver copies each value on the main thread, and SQLite takes none above a gigabyte. */
const CHUNK_SIZE = 2 * 1024 * 1024;

const chunkSizes = z.array(z.object({ start: z.number(), size: z.number() }));
const chunkContents = z.array(z.object({ bytes: z.instanceof(Buffer).catch(Buffer.alloc(0)) }));

/** Plain SQL: an entity's column has one type, and databases disagree on the name of the one for bytes. */
@Injectable()
export class SnapshotsRepository {
  constructor(private readonly database: Database) {}

  /** The stored bytes, or undefined if the provider's snapshot no longer has this checksum. */
  read(providerId: string, snapshotChecksum: string): Promise<Uint8Array<ArrayBuffer> | undefined> {
    return this.database.transaction(async (manager) => {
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

  /** Part of the transaction that saves the refresh's outcome. */
  async write(manager: EntityManager, providerId: string, { bytes }: Snapshot): Promise<void> {
    await manager.query('DELETE FROM snapshot_chunks WHERE provider_id = $1', [providerId]);
    for (let start = 0; start < bytes.length; start += CHUNK_SIZE) {
      const chunk = Buffer.from(bytes.buffer, start, Math.min(CHUNK_SIZE, bytes.length - start));
      await manager.query('INSERT INTO snapshot_chunks (provider_id, start, bytes) VALUES ($1, $2, $3)', [
        providerId,
        start,
        chunk,
      ]);
    }
  }

  /** Forgets a damaged snapshot, says why in the status, and asks for a refresh to rebuild it. */
  async discard(providerId: string, snapshotChecksum: string, error: string): Promise<void> {
    const forgotten = { snapshotChecksum: null, snapshotRevision: null, report: null };
    await this.database.transaction((manager) =>
      manager.update(
        RefreshState,
        { providerId, snapshotChecksum },
        { ...forgotten, error, requested: () => 'requested + 1' },
      ),
    );
  }
}
