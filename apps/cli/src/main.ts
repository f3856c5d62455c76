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
  .option('-c, --config <file>', 'the YAML configuration file')
  .option('--listen <address>', 'HOST:PORT or unix:PATH to listen on (default: 127.0.0.1:12003)')
  .option('--data-dir <folder>', 'where the SQLite database is kept (default: ./var)')
  .option('--database <url>', 'postgres://USER:PASSWORD@HOST/NAME, or sqlite:PATH')
  .option('--read-only', 'refuse changes to providers')
  .option('--refresh', 'refresh providers (the default)')
  .option('--no-refresh', 'with --read-only: leave refreshes to other replicas')
  .option('--insecure-no-auth', 'let anyone on the network make changes, without a token')
  .action(async (flags: Flags) => {
    const { loadConfig, serve } = await import('../../server/src/index.js');
    await serve(loadConfig(flags, process.env));
  });

program.parseAsync().catch((error: unknown) => {
  console.error(`metricat: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(1);
});
