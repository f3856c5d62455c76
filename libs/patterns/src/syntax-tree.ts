import type { Token } from './tokens';

export type Node =
  | { kind: 'literal'; char: string }
  | { kind: 'class'; text: string }
  | { kind: 'assertion'; text: string }
  | Group
  | { kind: 'repeat'; node: Node; text: string; min: number; max: number };

export interface Group {
  kind: 'group';
  capturing: boolean;
  branches: Node[][];
}

const MAX_TOKENS = 500;

/**
 * The structure of a pattern that RE2 has accepted, without its flags. Only shortcuts need it, so a
 * pattern long enough to make recursion a risk gets none.
 */
export function syntaxTree(tokens: readonly Token[]): Group | undefined {
  if (tokens.length > MAX_TOKENS) return undefined;
  let position = 0;

  function group(capturing: boolean): Group {
    let branch: Node[] = [];
    const branches = [branch];
    for (let token = tokens[position++]; token && token.kind !== 'close'; token = tokens[position++]) {
      if (token.kind === 'or') branches.push((branch = []));
      else if (token.kind === 'open') branch.push(group(token.capturing));
      else if (token.kind === 'literal') branch.push(token);
      else if (token.kind === 'class' || token.kind === 'assertion')
        branch.push({ kind: token.kind, text: token.text });
      else if (token.kind === 'repeat') {
        const node = branch.pop();
        if (node) branch.push({ ...token, node });
      }
    }
    return { kind: 'group', capturing, branches };
  }

  return group(false);
}
