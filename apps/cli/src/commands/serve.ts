import { setFlagsFromString } from 'node:v8';
import { counted } from '@metricat/base';
import type { Flags } from '@metricat/server';
import type { Command } from 'commander';
import { examples } from '../options';
import { print } from '../output/terminal';

/**
 * Only these two commands need it. Nearly all that loading allocates survives, which V8 would answer by growing its
 * young generation to 32 MB for good. Afterwards, real work may grow it as usual.
 */
async function loadServer() {
  setFlagsFromString('--semi-space-growth-factor=1');
  try {
    return await import('../../../server/src/index.js');
  } finally {
    setFlagsFromString('--semi-space-growth-factor=2');
  }
}

export function addServe(program: Command): void {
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
    .addHelpText(
      'after',
      examples('serve -c /etc/metricat/metricat.yaml', 'serve --listen :12003 --read-only'),
    )
    .action(async (flags: Flags) => {
      const { loadConfig, serve } = await loadServer();
      await serve(loadConfig(flags, process.env));
      // A read from a hung mount, or a connection to a frozen database, would keep the process alive.
      process.exit();
    });
}

export function addCopyDatabase(program: Command): void {
  program
    .command('copy-database <file>')
    .description('copy a stopped SQLite installation into an empty PostgreSQL database')
    .option('-c, --config <file>', 'a configuration file that names the PostgreSQL database')
    .option('--database <url>', 'postgres://USER:PASSWORD@HOST/NAME')
    .addHelpText(
      'after',
      examples('copy-database var/metricat.db --database postgres://metricat@db/metricat'),
    )
    .action(async (file: string, flags: Flags) => {
      const { copyDatabase, loadConfig } = await loadServer();
      print(`copied ${counted(await copyDatabase(file, loadConfig(flags, process.env)), 'provider')}`);
    });
}
