import { messageOf } from '@metricat/base';
import { type Command, Option } from 'commander';
import { Api } from '../client/api';
import { foundEntries, hits } from '@metricat/replies';
import { EXIT, exitCodeFor } from '../failure';
import { clientCommand, type ClientOptions, examples, parseCount } from '../options';
import { printTable } from '../output/table';
import { complain, printJson } from '../output/terminal';

type Options = ClientOptions & { type?: string; entries?: boolean; limit: number };

async function findEntries(search: string, options: Options): Promise<void> {
  const params = { search, limit: options.limit };
  const { body, total } = await new Api(options).request({ url: 'catalog/series', params }, foundEntries);
  // Such a server ignores `search`, and lists everything.
  if (body.some(({ path }) => path === undefined)) {
    complain('the server is too old to search entries, and can find only sources and metrics');
    return;
  }
  if (options.json) printJson(body);
  else if (total === 0) complain('no entry matches all of that');
  else
    printTable(
      ['PROVIDER', 'ORIGIN', 'SOURCE', 'METRIC'],
      body.map(({ provider, origin, source, metric }) => [provider, origin, source, metric]),
    );
  if (total > body.length) complain(`these are the first ${body.length} of ${total}; --limit 0 gives all`);
}

/** Any words may be searched for in names, so it is no failure if they are not the console's syntax. */
function complainOfSyntax(error: unknown): void {
  if (exitCodeFor(error) !== EXIT.invalid) throw error;
  complain(`no source or metric holds all of those words, and ${messageOf(error)}`);
}

async function search(words: string[], options: Options): Promise<void> {
  const text = words.join(' ');
  if (options.entries) return findEntries(text, options);
  const params = { q: text, type: options.type, limit: options.limit };
  const { body, total } = await new Api(options).request({ url: 'catalog/search', params }, hits);
  // A script must get one form of JSON, whatever is found.
  if (options.json) printJson(body);
  else if (total === 0 && !options.type) await findEntries(text, options).catch(complainOfSyntax);
  else if (total === 0) complain('no source or metric holds all of those words');
  else
    printTable(
      ['TYPE', 'ENTRIES', 'NAME'],
      body.map(({ type, entries, name, help }) => [type, entries, help ? `${name}  (${help})` : name]),
    );
  if (total > body.length) complain(`these are the best ${body.length} of ${total}; --limit 0 gives all`);
}

export function addSearch(program: Command): void {
  clientCommand(
    program,
    'search <words...>',
    'find the names that hold every word, or else the entries that match',
  )
    .addOption(new Option('--type <type>', 'only one kind of name').choices(['source', 'metric']))
    .addOption(new Option('--entries', 'only entries, as the console finds them').conflicts('type'))
    .option('--limit <count>', 'the most to show; 0 for all', parseCount, 50)
    .addHelpText(
      'after',
      examples(
        'search cpu user',
        'search web --type source --json',
        'search web1 cpu mode=idle',
        `search --entries --json 'node_load1{instance="web1:9100"}'`,
      ),
    )
    .action(search);
}
