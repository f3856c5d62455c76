import { Entity, PrimaryColumn } from 'typeorm';

/** One row, whose id tells this installation from other metricats. */
@Entity('installation')
export class Installation {
  @PrimaryColumn('text')
  id!: string;
}
