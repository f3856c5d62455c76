import fc from 'fast-check';

export const SEED = 20261218;

const oneOf = (text, separator = ' ') => fc.constantFrom(...text.split(separator));
const joined = (part, maxLength) => fc.array(part, { maxLength }).map((parts) => parts.join(''));

const SIMPLE_ATOMS = String.raw`a b c _ / - \. . \w \d \W \S \s [a-c] [^a] [^.] [^\d/] []a] [^]a] [(?<] [[:alpha:]] ^ $ \b \A \z`;
const OTHER_ATOMS = String.raw`é 😀 K \B \pL \PL \p{Greek} [é-ü] [^é] \x61 \x{e9} \141 \Qa/.\E \Q\E \Q(?<\E \n (?i) (?s) (?m) (?U) {`;

function patternFrom(atoms, openers) {
  const repeat = oneOf(',,,,*,+,?,*?,+?,??,{2},{1;2},{0;}', ',').map((text) => text.replace(';', ','));
  return fc.letrec((tie) => ({
    group: fc.tuple(oneOf(openers), tie('pattern')).map(([open, inner]) => `${open}${inner})`),
    atom: fc.oneof({ maxDepth: 2 }, { weight: 4, arbitrary: oneOf(atoms) }, tie('group')),
    branch: joined(
      fc.tuple(tie('atom'), repeat).map((parts) => parts.join('')),
      4,
    ),
    pattern: fc.oneof(
      { weight: 4, arbitrary: tie('branch') },
      fc.tuple(tie('branch'), tie('branch')).map((branches) => branches.join('|')),
    ),
  })).pattern;
}

/** Mostly within what the native engine takes. */
export const simplePattern = patternFrom(SIMPLE_ATOMS, '( (?: (?P<x>');
export const anyPattern = patternFrom(`${SIMPLE_ATOMS} ${OTHER_ATOMS}`, '( (?: (?P<x> (?P<y> (?i:');
/** Punctuation in any order, so mostly invalid. */
export const patternNoise = joined(
  oneOf(String.raw`a 1 , : ^ - | ( ) [ ] { } * + ? \ Q E P u c C i = ! (?`),
  7,
);

export const printableName = joined(oneOf('a,a,b,c,A,k,K,1,_,.,/,-, ,é,É,α,😀,\u2028,\u212a,",\\', ','), 10);
export const anyText = joined(fc.oneof({ weight: 5, arbitrary: printableName }, oneOf('\n,\r,\v', ',')), 2);
export const template = joined(oneOf('$0 $1 $2 ${1} $x ${y} $1x $$ $ ${ } - é $01'), 4);
