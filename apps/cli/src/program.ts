import { messageOf } from '@metricat/base';
import { Command, CommanderError } from 'commander';
import { description, version } from '../../../package.json';
import { EXIT, exitCodeFor } from './failure';
import { examples } from './options';
import { complain } from './output/terminal';

const program = new Command('metricat')
  .description(description)
  .exitOverride()
  .showHelpAfterError('(add --help for usage and examples)')
  .option('-V, --version', 'show the version and the connectors')
  .addHelpText(
    'after',
    examples(
      'serve',
      'preview provider.yaml',
      'apply providers.yaml',
      'search cpu user',
      "query '*.web1.load.**' --from -6h",
    ),
  )
  .addHelpText(
    'after',
    '\nExit codes: 1 it failed, 2 wrong usage or input, 3 no answer from the server, 4 not allowed.',
  )
  .on('option:version', () => (program.action(showVersion), undefined));

async function showVersion(): Promise<void> {
  const { connectorNames } = await import('../../../libs/connectors/src/index.js');
  console.log(`metricat ${version}\nconnectors: ${connectorNames.join(', ')}`);
}

export function runProgram(commands: ((program: Command) => void)[]): void {
  for (const add of commands) add(program);

  // As when the output is piped into head.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

  program.parseAsync().catch((error: unknown) => {
    // Commander has printed its own message.
    if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : EXIT.invalid);
    complain(messageOf(error));
    process.exit(exitCodeFor(error));
  });
}
