import type { Difference } from '@metricat/catalog';
import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { Provider } from './provider.entity';

/** A refresh that added or removed entries. */
@Entity('catalog_changes')
export class CatalogChange {
  @PrimaryColumn('text', { name: 'provider_id' })
  @ForeignKey(() => Provider, { name: 'catalog_changes_provider', onDelete: 'CASCADE' })
  providerId!: string;

  @PrimaryColumn('integer')
  sequence!: number;

  @Column('double precision')
  time!: number;

  @Column('simple-json')
  difference!: Difference;
}
