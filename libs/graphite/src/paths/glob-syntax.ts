import { ArgumentError } from '../errors';

export type CodeRange = readonly [low: number, high: number];

/** One character. Only a dot that was written out matches a dot. */
export type Letter =
  { kind: 'literal'; code: number } | { kind: 'class'; ranges: CodeRange[]; isNegated: boolean };

/** `nodes` is `**`, which is a plain star unless it makes up a whole node. */
export type Piece = Letter | { kind: 'star' | 'nodes' } | { kind: 'choice'; options: Piece[][] };

export const DOT = 0x2e;
export const ANY_LETTER: Letter = { kind: 'class', ranges: [], isNegated: true };

const DEEPEST_BRACES = 64;
const TOKEN = /\*+|\[!?\]?[^\]]*\]?|./gsu;

const codeOf = (character: string): number => character.codePointAt(0) ?? 0;

export const literal = (character: string): Letter => ({ kind: 'literal', code: codeOf(character) });

function characterClass(token: string): Letter {
  const isNegated = token.startsWith('[!');
  const members = token.slice(isNegated ? 2 : 1, -1);
  if (!token.endsWith(']') || members === '') throw new ArgumentError('the glob has a [ that is not closed');
  const ranges = Array.from(
    members.matchAll(/(.)(?:-(.))?/gsu),
    ([range, low = '', high = low]): CodeRange => {
      if (codeOf(low) > codeOf(high)) throw new ArgumentError(`the glob has the backward range ${range}`);
      return [codeOf(low), codeOf(high)];
    },
  );
  return { kind: 'class', ranges, isNegated };
}

function pieceOf(token: string, startsNode: boolean): Piece {
  if (token.startsWith('*')) return { kind: token === '**' && startsNode ? 'nodes' : 'star' };
  if (token.startsWith('[')) return characterClass(token);
  return token === '?' ? ANY_LETTER : literal(token);
}

/** How many globs without braces it stands for. */
const variantCount = (pieces: Piece[]): number =>
  pieces.reduce(
    (product, piece) =>
      piece.kind === 'choice'
        ? product * piece.options.reduce((sum, one) => sum + variantCount(one), 0)
        : product,
    1,
  );

/** As in graphite-web, a backslash counts for nothing. Throws an ArgumentError. */
export function parseGlob(text: string, limits: { graphite_braces: number }): Piece[] {
  const open: { before: Piece[]; options: Piece[][]; startsNode: boolean }[] = [];
  let pieces: Piece[] = [];
  let startsNode = true;
  for (const token of text.replaceAll('\\', '').match(TOKEN) ?? []) {
    const braces = open.at(-1);
    if (token === '{') {
      if (open.push({ before: pieces, options: [], startsNode }) > DEEPEST_BRACES)
        throw new ArgumentError(`the glob's braces are nested more than ${DEEPEST_BRACES} deep`);
      pieces = [];
    } else if (token === ',' && braces) {
      braces.options.push(pieces);
      [pieces, startsNode] = [[], braces.startsNode];
    } else if (token === '}') {
      if (!braces) throw new ArgumentError('the glob has a } that closes nothing');
      braces.before.push({ kind: 'choice', options: [...braces.options, pieces] });
      [pieces, startsNode] = [braces.before, false];
      open.pop();
    } else {
      pieces.push(pieceOf(token, startsNode));
      startsNode = token === '.';
    }
  }
  if (open.length > 0) throw new ArgumentError('the glob has a { that is not closed');
  if (variantCount(pieces) > limits.graphite_braces)
    throw new ArgumentError(
      `the glob's braces make more than ${limits.graphite_braces} variants (limits.graphite_braces)`,
    );
  return pieces;
}
