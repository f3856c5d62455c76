/** What is being typed at the caret of a Graphite expression. */
export interface Caret {
  /** A path or a function's name; a condition of seriesByTag; or other text in quotes. */
  kind: 'word' | 'tag' | 'text';
  /** Where it starts, and how it goes as far as the caret. */
  from: number;
  typed: string;
  /** The function among whose arguments it is. */
  call: string | undefined;
}

const TOKEN = /(["'])(?:\\.|(?!\1).)*(\1)?|(?:\{[^}]*\}?|[^\s(),|="'{])+|./gs;

export function caretAfter(text: string): Caret {
  const calls: string[] = [];
  let last: Omit<Caret, 'call'> = { kind: 'word', from: 0, typed: '' };
  for (const { 0: token, 1: quote, 2: closing, index } of text.matchAll(TOKEN)) {
    if (token === '(') calls.push(last.typed);
    if (token === ')') calls.pop();
    if (quote) {
      const isTag = !closing && calls.at(-1) === 'seriesByTag';
      last = { kind: isTag ? 'tag' : 'text', from: index + 1, typed: token.slice(1) };
    } else if (/^[\s(),|=]$/.test(token))
      last = { kind: token === ')' ? 'text' : 'word', from: index + 1, typed: '' };
    else last = { kind: 'word', from: index, typed: token };
  }
  return { ...last, call: calls.at(-1) };
}
