import { isatty } from 'node:tty';
import { createColors } from 'picocolors';
import { Document, Scalar, visit } from 'yaml';

export const colors = createColors(
  isatty(process.stdout.fd) && !process.env.NO_COLOR && process.env.TERM !== 'dumb',
);

/** Names come from back ends, and must not be able to command the terminal, or to reorder or break a line. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

const hexOf = (character: string, digits: number) =>
  character.charCodeAt(0).toString(16).padStart(digits, '0');

export const plain = (text: string): string =>
  text.replace(UNSAFE, (character) =>
    character > '\xff' ? `\\u${hexOf(character, 4)}` : `\\x${hexOf(character, 2)}`,
  );

/** For a document that has such characters, line feeds aside, only between double quotes. It reads as before. */
const escapedInQuotes = (document: string): string =>
  document.replace(UNSAFE, (character) => (character === '\n' ? character : `\\u${hexOf(character, 4)}`));

export const print = (text = ''): void => void process.stdout.write(`${text}\n`);

const CHUNK_LENGTH = 65_536;

/** For long output: it keeps pace with the reader, and stops when that has gone. */
export async function printLines(lines: Iterable<string>): Promise<void> {
  let chunk = '';
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    const error = await new Promise((resolve) => process.stdout.write(chunk, resolve));
    if (error) return;
    chunk = '';
  }
  process.stdout.write(chunk);
}

/** A pipe has no width. */
export const terminalWidth = (): number => (process.stdout.isTTY ? process.stdout.columns || 80 : Infinity);

export const printJson = (value: unknown): void => print(escapedInQuotes(JSON.stringify(value, null, 2)));

export function printYaml(value: unknown): void {
  const document = new Document(value);
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === 'string' && escapedInQuotes(node.value) !== node.value)
        node.type = Scalar.QUOTE_DOUBLE;
    },
  });
  process.stdout.write(escapedInQuotes(document.toString({ lineWidth: 0, singleQuote: true })));
}

/** On stderr, so that the output stays fit for a pipe. */
export function complain(message: string): void {
  for (const line of message.split('\n')) process.stderr.write(`metricat: ${plain(line)}\n`);
}

/** A line on a terminal that each call replaces; nothing clears it. */
export function showProgress(text = ''): void {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\x1b[K${plain(text).slice(0, (process.stderr.columns || 80) - 1)}`);
}
