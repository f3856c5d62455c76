import { pMapIterable } from 'p-map';
import { z } from 'zod';
import { BackendError } from '../backend.error';
import { CONCURRENT_REQUESTS, type HttpClient } from '../http/http-client';
import { collect, conform, readItems } from '../json/json-reader';

const MAX_DEPTH = 100;

const flag = z.union([z.boolean(), z.number()]).transform(Boolean);

/** graphite-web honours `format=json`, which shows a name that is a leaf and a branch as both. */
const pathNode = z.object({ path: z.string(), is_leaf: z.boolean() });
const treeNode = z.object({ id: z.string(), leaf: flag, expandable: flag.optional() });
const nodeList = z.array(z.union([pathNode, treeNode]));

/** Braces cannot be escaped, so they become a wildcard. */
const literalGlob = (name: string): string => name.replace(/[*?[]/g, '[$&]').replace(/[{}]/g, '?');

async function childrenOf(
  client: HttpClient,
  prefix: string,
): Promise<{ leaves: string[]; branches: string[] }> {
  const query = { query: `${literalGlob(prefix)}*`, format: 'json' };
  const nodes = await client.read({ path: 'metrics/find', query }, async ({ body }) =>
    conform(await collect(readItems(body, [])), nodeList),
  );

  const leaves = new Set<string>();
  const branches = new Set<string>();
  for (const node of nodes) {
    // An `id` repeats the query, escapes and all, so only its last part is a name.
    const name = 'path' in node ? node.path : prefix + node.id.slice(node.id.lastIndexOf('.') + 1);
    if (!name.startsWith(prefix)) continue;
    const isLeaf = 'path' in node ? node.is_leaf : node.leaf;
    if (isLeaf) leaves.add(name);
    if (!isLeaf || ('expandable' in node && node.expandable)) branches.add(`${name}.`);
  }
  return { leaves: [...leaves], branches: [...branches] };
}

/** Lists every leaf of the tree, one level after another, with one request for each branch. */
export async function* walkTree(client: HttpClient): AsyncGenerator<string[]> {
  let level = [''];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth === MAX_DEPTH)
      throw new BackendError(
        `the Graphite tree is more than ${MAX_DEPTH} levels deep; does it hold a link to itself?`,
      );
    const next: string[][] = [];
    const answers = pMapIterable(level, (prefix) => childrenOf(client, prefix), {
      concurrency: CONCURRENT_REQUESTS,
    });
    for await (const { leaves, branches } of answers) {
      next.push(branches);
      yield leaves;
    }
    level = next.flat();
  }
}
