import * as replies from '@metricat/replies';
import { z } from 'zod';
import { ask, GRAPHITE } from '../api/client';
import type { Caret } from './caret';

export const MOST_COMPLETIONS = 50;

export type Functions = z.output<typeof replies.functions>;

export interface Completion {
  label: string;
  note: string;
  /** Takes the place of what has been typed. */
  text: string;
}

function matchingFunctions(typed: string, functions: Functions): Completion[] {
  const position = (name: string) => name.toLowerCase().indexOf(typed.toLowerCase());
  return Object.entries(functions)
    .filter(([name]) => typed !== '' && position(name) >= 0)
    .sort(([a], [b]) => Math.sign(position(a)) - Math.sign(position(b)))
    .map(([name, { description }]) => ({ label: `${name}()`, note: description, text: `${name}(` }));
}

async function matchingNodes(typed: string, signal: AbortSignal): Promise<Completion[]> {
  const parent = typed.slice(0, typed.lastIndexOf('.') + 1);
  if (/[*?[{]/.test(typed.slice(parent.length))) return [];
  const query = { query: `${typed}*` };
  const nodes = await ask('GET', `${GRAPHITE}/metrics/find`, replies.nodes, { query, signal });
  const any =
    typed === parent && nodes.length > 1
      ? [{ text: '*', leaf: Number(nodes.every(({ leaf }) => leaf)) }]
      : [];
  return [...any, ...nodes].map(({ text, leaf }) => ({
    label: text,
    note: leaf ? 'series' : 'branch',
    text: `${parent}${text}${leaf ? '' : '.'}`,
  }));
}

async function matchingTags(typed: string, signal: AbortSignal): Promise<Completion[]> {
  const [, tag, sign, value] = /^([^!=]+)(!?=~?)(.*)$/s.exec(typed) ?? [];
  const [what, query] = tag ? ['values', { tag, valuePrefix: value }] : ['tags', { tagPrefix: typed }];
  const names = await ask('GET', `${GRAPHITE}/tags/autoComplete/${what}`, z.array(z.string()), {
    query,
    signal,
  });
  return names.map((name) => ({
    label: name,
    note: tag ? 'value' : 'tag',
    text: tag && sign ? tag + sign + name : `${name}=`,
  }));
}

export async function completionsAt(
  { kind, typed }: Caret,
  functions: Functions,
  signal: AbortSignal,
): Promise<Completion[]> {
  if (kind === 'text') return [];
  // A half-typed glob is refused, which is no reason to say anything yet.
  const found = await (kind === 'tag' ? matchingTags : matchingNodes)(typed, signal).catch(() => []);
  const all = [...found, ...(kind === 'word' ? matchingFunctions(typed, functions) : [])];
  return all.length === 1 && all[0]?.text === typed ? [] : all;
}
