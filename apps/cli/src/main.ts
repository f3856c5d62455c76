#!/usr/bin/env node
import type { Flags } from '@metricat/server';
import { Command } from 'commander';
import { description, version } from '../../../package.json';

const program = new Command('metricat').description(description);

program
  .option('-V, --version', 'show the version and the connectors')
  .action(async (options: { version?: boolean }) => {
    if (!options.version) program.help({ error: true });
    const { connectorNames } = await import('../../../libs/connectors/src/index.js');
    console.log(`metricat ${version}\nconnectors: ${connectorNames.join(', ')}`);
  });

program
  .command('serve')
  .description('run the service')
  .option('--listen <address>', 'HOST:PORT to listen on (default: 127.0.0.1:12003)')
  .option('--data-dir <folder>', 'where the SQLite database is kept (default: ./var)')
  .option('--read-only', 'refuse changes to providers')
  .action(async (flags: Flags) => {
    const { loadConfig, serve } = await import('../../server/src/index.js');
    await serve(loadConfig(flags, process.env));
  });

program.parseAsync().catch((error: unknown) => {
  console.error(`metricat: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(1);
});
