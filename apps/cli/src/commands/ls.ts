import { compareCodePoints } from '@metricat/base';
import { foundPaths } from '@metricat/replies';
import type { Command } from 'commander';
import { Api } from '../client/api';
import { EXIT } from '../failure';
import { clientCommand, type ClientOptions, examples } from '../options';
import { colors, complain, plain, printJson, printLines } from '../output/terminal';

const WILDCARD = /[*?[{]/;

/** As a shell's ls does: a branch gives what is in it, and a leaf itself. A glob gives its matches. */
async function nodesAt(api: Api, path: string, isRecursive: boolean) {
  const find = async (query: string, leavesOnly: boolean) => {
    const form = { query, format: 'json', leavesOnly: String(leavesOnly) };
    return (await api.graphite('metrics/find', form, foundPaths)).body;
  };
  const within = (branch: string) => find(branch + (isRecursive ? '**' : '*'), isRecursive);
  if (path === '' || path === '.') return within('');
  if (path.endsWith('.')) return within(path);
  if (WILDCARD.test(path) && !isRecursive) return find(path, false);
  return [...(await find(path, true)), ...(await within(`${path}.`))];
}

async function list(paths: string[], options: ClientOptions & { recursive?: boolean }): Promise<void> {
  const api = new Api(options);
  const found = new Map<string, { path: string; leaf: boolean }>();
  for (const given of paths.length > 0 ? paths : ['']) {
    const nodes = await nodesAt(api, given, options.recursive ?? false);
    for (const { path, is_leaf: leaf } of nodes) found.set(leaf ? path : `${path}.`, { path, leaf });
    if (nodes.length > 0) continue;
    if (given === '') complain('the catalog is empty; "metricat providers list" shows why');
    else {
      complain(`no path matches ${given}; a dot or a space in the name of a source is _ in its path`);
      process.exitCode = EXIT.failed;
    }
  }
  const sorted = [...found].sort(([a], [b]) => compareCodePoints(a, b));
  if (options.json) printJson(sorted.map(([, node]) => node));
  else await printLines(sorted.map(([text, { leaf }]) => (leaf ? plain(text) : colors.blue(plain(text)))));
}

export function addLs(program: Command): void {
  clientCommand(program, 'ls [paths...]', 'walk the tree of Graphite paths; a branch ends with a dot')
    .option('-R, --recursive', 'every series below, at any depth')
    .addHelpText('after', examples('ls', 'ls collectd.web1', "ls '*.*.load*'", 'ls -R collectd.web1.cpu'))
    .action(list);
}
