import { randomUUID } from 'node:crypto';
import { type MigrationInterface, type QueryRunner, Table, type TableColumnOptions } from 'typeorm';

const TIME = 'double precision';

const key = (name: string, type = 'text'): TableColumnOptions => ({ name, type, isPrimary: true });
const required = (name: string, type = 'text'): TableColumnOptions => ({ name, type });
const optional = (name: string, type = 'text'): TableColumnOptions => ({ name, type, isNullable: true });

function ownedByProvider(name: string, columns: TableColumnOptions[]): Table {
  return new Table({
    name,
    columns: [key('provider_id'), ...columns],
    foreignKeys: [
      {
        name: `${name}_provider`,
        columnNames: ['provider_id'],
        referencedTableName: 'providers',
        referencedColumnNames: ['id'],
        onDelete: 'CASCADE',
      },
    ],
  });
}

function tables({ connection }: QueryRunner): Table[] {
  const bytes = connection.options.type === 'postgres' ? 'bytea' : 'blob';
  return [
    new Table({ name: 'installation', columns: [key('id')] }),
    new Table({
      name: 'providers',
      columns: [
        key('id'),
        required('name'),
        optional('description'),
        required('connector'),
        required('settings'),
        required('filters'),
        required('refresh_interval', 'integer'),
        required('priority', 'integer'),
        required('enabled', 'boolean'),
        required('created', TIME),
        required('modified', TIME),
        required('revision'),
      ],
      uniques: [{ name: 'providers_name', columnNames: ['name'] }],
    }),
    ownedByProvider('refresh_states', [
      required('requested', 'integer'),
      required('served', 'integer'),
      optional('ticket'),
      required('lease_until', TIME),
      optional('last_attempt', TIME),
      optional('last_success', TIME),
      optional('duration_ms', TIME),
      optional('error'),
      required('failures', 'integer'),
      required('total_failures', 'integer'),
      optional('report'),
      optional('snapshot_checksum'),
      optional('snapshot_revision'),
    ]),
    ownedByProvider('snapshot_chunks', [key('ticket'), key('start', TIME), required('bytes', bytes)]),
    ownedByProvider('catalog_changes', [
      key('sequence', 'integer'),
      required('time', TIME),
      required('difference'),
    ]),
  ];
}

export class CreateSchema1797600000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const table of tables(runner)) await runner.createTable(table);
    await runner.query('INSERT INTO installation (id) VALUES ($1)', [randomUUID()]);
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of tables(runner).reverse()) await runner.dropTable(table.name);
  }
}
