import { type Node, syntaxTree } from './syntax-tree';
import type { Token } from './tokens';

/** Text that every match must hold, ignoring case. An index uses it to skip names. */
export type RequiredText = string | { all: RequiredText[] } | { any: RequiredText[] };

const NOTHING: RequiredText = { all: [] };

/** A group without alternatives does not interrupt a run of literals. */
const inline = (node: Node): Node[] =>
  node.kind === 'group' && node.branches.length === 1 ? node.branches.flat().flatMap(inline) : [node];

function ofSequence(nodes: Node[]): RequiredText {
  const all: RequiredText[] = [];
  let run = '';
  for (const node of nodes.flatMap(inline)) {
    if (node.kind === 'literal') {
      run += node.char;
      continue;
    }
    all.push(run, ofNode(node));
    run = '';
  }
  return { all: [...all, run] };
}

function ofNode(node: Node): RequiredText {
  if (node.kind === 'group') return { any: node.branches.map(ofSequence) };
  return node.kind === 'repeat' && node.min > 0 ? ofSequence([node.node]) : NOTHING;
}

export function requiredText(tokens: readonly Token[]): RequiredText {
  const tree = syntaxTree(tokens);
  return tree ? ofNode(tree) : NOTHING;
}
