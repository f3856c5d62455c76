import { isatty } from 'node:tty';
import { createColors } from 'picocolors';

export const colors = createColors(
  isatty(process.stdout.fd) && !process.env.NO_COLOR && process.env.TERM !== 'dumb',
);

/** Names come from back ends, and must not be able to command the terminal. */
export const plain = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);

export const print = (text = ''): void => void process.stdout.write(`${text}\n`);

export const printJson = (value: unknown): void => print(JSON.stringify(value, null, 2));

/** On stderr, so that the output stays fit for a pipe. */
export function complain(message: string): void {
  for (const line of message.split('\n')) process.stderr.write(`metricat: ${plain(line)}\n`);
}

/** A line on a terminal that each call replaces; nothing clears it. */
export function showProgress(text = ''): void {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\x1b[K${plain(text).slice(0, (process.stderr.columns || 80) - 1)}`);
}
