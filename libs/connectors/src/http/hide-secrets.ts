import { escapedForPattern } from '@metricat/base';
import { MASK } from '../settings/secrets';
import { UNESCAPERS } from './unescapers';

/** A shorter secret can occur by chance, so it is hidden only where it is a word of its own. */
export const SHORTEST_UNMISTAKABLE = 8;
/** A back end that cuts a secret short must not give away more than this. */
const LONGEST_START = 12;
/** As in a URL, in JSON, in a page. */
const MOST_LAYERS = 3;
/** Characters in all forms of a text together. A page of 32 KB with one layer of each kind of escape is within it. */
const MOST_SEARCHED = 2 ** 18;
const WITHHELD = '(not quoted: it has too many escapes to search for secrets)';

const BASE64_RUN = /[\w+/-]{8,}(?:\r?\n[\w+/-]+)*={0,2}/g;
const WORD_START = String.raw`(?<![\p{L}\p{N}]|\d[.,])`;
const WORD_END = String.raw`(?![\p{L}\p{N}]|[.,]\d)`;

type Masker = (text: string) => string;

class TooManyFormsError extends Error {}

function remembered<T>(work: (text: string) => T): (text: string) => T {
  const results = new Map<string, T>();
  return (text) => {
    const result = results.get(text) ?? work(text);
    results.set(text, result);
    return result;
  };
}

/** Taking layers off in any order mostly gives the same forms, so each is made once, and only so many. */
function boundedUnescapers(): Masker[] {
  let searched = 0;
  const admit = remembered((form) => {
    if ((searched += form.length) > MOST_SEARCHED) throw new TooManyFormsError();
    return form;
  });
  return UNESCAPERS.map((unescape) => remembered((text) => admit(unescape(text))));
}

/** What a back end can make of a secret before it escapes it: its charset may differ, or it decodes too much. */
function spellingsOf(secret: string): string[] {
  const bytes = Buffer.from(secret);
  return [
    secret,
    secret.trim(),
    secret.replaceAll(' ', '+'),
    secret.replaceAll('+', ' '),
    bytes.toString('latin1'),
    Buffer.from(secret, 'latin1').toString(),
    bytes.toString('base64').replace(/=+$/, ''),
    bytes.toString('base64url'),
    ...UNESCAPERS.map((unescape) => unescape(secret)),
  ];
}

/** A layer of escapes is taken off only if there is something to mask beneath it. */
function underEscapes(text: string, mask: Masker, unescapers: Masker[], layers = MOST_LAYERS): string {
  let result = text;
  for (const unescape of layers > 0 ? unescapers : []) {
    const plain = unescape(result);
    const masked = plain === result ? plain : underEscapes(plain, mask, unescapers, layers - 1);
    if (masked !== plain) result = masked;
  }
  return mask(result);
}

/** Base64 works in groups of four characters, and the run may start with something else. */
const holdsInBase64 = (run: string, secrets: string[]): boolean =>
  secrets.some(({ length }) => length * 4 <= run.length * 3) &&
  [0, 1, 2, 3].some((offset) => {
    const bytes = Buffer.from(run.slice(offset), 'base64');
    return secrets.some((secret) => bytes.includes(secret));
  });

const maskWhole = (text: string, secrets: string[], holdsSecret: (run: string) => boolean): string =>
  secrets.reduce(
    (masked, secret) => masked.replaceAll(secret, MASK),
    text.replace(BASE64_RUN, (run) => (holdsSecret(run) ? MASK : run)),
  );

function maskStart(text: string, secret: string): string {
  const [first = '', ...continuations] = text.split(secret.slice(0, LONGEST_START));
  const rests = continuations.map((after) => {
    let common = 0;
    while (common < after.length && after[common] === secret[LONGEST_START + common]) common++;
    return after.slice(common);
  });
  return [first, ...rests].join(MASK);
}

const maskWord = (text: string, secret: string): string =>
  text.replace(new RegExp(WORD_START + escapedForPattern(secret) + WORD_END, 'gu'), MASK);

/** Masks secrets as they are, in base64, and under any mix of backslash, HTML and percent escapes, or withholds the text. */
export function hideSecrets(text: string, secrets: string[]): string {
  const spellings = [...new Set(secrets.flatMap(spellingsOf))].filter((spelling) => spelling.trim());
  if (spellings.length === 0) return text;
  spellings.sort((a, b) => b.length - a.length);
  const long = spellings.filter(({ length }) => length >= SHORTEST_UNMISTAKABLE);
  const short = spellings.slice(long.length);
  const holdsSecret = remembered((run) => holdsInBase64(run, long));
  // In this order, since masking a part of a secret would keep the rest from being recognised.
  const maskers: Masker[] = [
    (plain) => maskWhole(plain, long, holdsSecret),
    (plain) => long.reduce(maskStart, plain),
    (plain) => short.reduce(maskWord, plain),
  ];
  const unescapers = boundedUnescapers();
  try {
    return maskers.reduce((masked, mask) => underEscapes(masked, remembered(mask), unescapers), text);
  } catch (error) {
    if (error instanceof TooManyFormsError) return WITHHELD;
    throw error;
  }
}
