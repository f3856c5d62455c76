import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { TYPING_MS, useLoad } from '../api/use-load';
import { caretAfter } from './caret';
import { type Completion, completionsAt, type Functions, MOST_COMPLETIONS } from './completions';
import type { Problem } from './reading';

/** The server ends its message with the place and an excerpt, which the box can show better. */
function Fault({ target, problem: { message, isError } }: { target: string; problem: Problem }) {
  const [, cause, place] = /^(.*?), at character (\d+) of: /s.exec(message) ?? [];
  const at = Number(place) - 1;
  return (
    <div class={isError ? 'field-error' : 'warning'} role="alert">
      {cause && (
        <code>
          {target.slice(0, at)}
          <mark>{target.charAt(at) || ' '}</mark>
          {target.slice(at + 1)}
        </code>
      )}
      <p>{cause ?? message}</p>
    </div>
  );
}

interface BoxProps {
  /** Empty for the box that adds one. */
  target: string;
  problem?: Problem;
  functions: Functions;
  onSubmit: (target: string) => void;
}

export function ExpressionBox({ target, problem, functions, onSubmit }: BoxProps) {
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  const [{ text, position }, setDraft] = useState({ text: target, position: target.length });
  const [isOpen, setIsOpen] = useState(false);
  const [active, setActive] = useState(-1);
  const caret = caretAfter(text.slice(0, position));
  const found = useLoad(
    async (signal) => (isOpen ? completionsAt(caret, functions, signal) : []),
    [isOpen, caret, Object.keys(functions).length],
    { delayMs: TYPING_MS },
  );
  const all = isOpen && !found.isLoading ? (found.data ?? []) : [];
  const options = all.slice(0, MOST_COMPLETIONS);
  useLayoutEffect(
    () => document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' }),
    [active],
  );

  useLayoutEffect(() => setDraft({ text: target, position: target.length }), [target]);

  function follow({ value, selectionStart }: HTMLInputElement): void {
    setDraft({ text: value, position: selectionStart ?? value.length });
    setIsOpen(true);
    setActive(-1);
  }
  function accept({ text: completed }: Completion): void {
    // What follows the caret of the same name goes too.
    const [rest = ''] = /^[^\s.(),|='"]*/.exec(text.slice(position)) ?? [];
    const end = position + rest.length;
    const isClosedAlready = /[.(=]$/.test(completed) && completed.endsWith(text.charAt(end) || ' ');
    input.current?.setRangeText(completed, caret.from, end + Number(isClosedAlready), 'end');
    if (input.current) follow(input.current);
  }
  function submit(event: Event): void {
    event.preventDefault();
    setIsOpen(false);
    if (!target) setDraft({ text: '', position: 0 });
    onSubmit(text.trim());
  }
  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const chosen =
      options[event.key === 'Tab' && !event.shiftKey && caret.typed ? Math.max(active, 0) : active];
    if (step && !isOpen && input.current) follow(input.current);
    else if (step) setActive(Math.max(Math.min(active + step, options.length - 1), -1));
    else if (chosen && chosen.text !== caret.typed && ['Enter', 'Tab'].includes(event.key)) accept(chosen);
    else if (event.key === 'Escape' && isOpen) setIsOpen(false);
    else {
      // The completions are for where the caret was.
      if (/^(?:Arrow|Home|End)/.test(event.key)) setIsOpen(false);
      return;
    }
    event.preventDefault();
  }

  const signature = isOpen && caret.call && Object.hasOwn(functions, caret.call) && functions[caret.call];
  return (
    <form class="expression" onSubmit={submit}>
      <input
        ref={input}
        class="code"
        role="combobox"
        aria-label={target ? 'Graphite expression' : 'New Graphite expression'}
        aria-autocomplete="list"
        aria-expanded={options.length > 0}
        aria-controls={id}
        aria-activedescendant={options[active] && `${id}-${active}`}
        aria-invalid={problem?.isError && text === target}
        placeholder="Add a Graphite expression"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        value={text}
        onInput={({ currentTarget }) => follow(currentTarget)}
        onClick={({ currentTarget }) => follow(currentTarget)}
        onBlur={() => setIsOpen(false)}
        onKeyDown={onKeyDown}
      />
      {target && text === target ? (
        <button type="button" class="icon" aria-label="Remove the expression" onClick={() => onSubmit('')}>
          ×
        </button>
      ) : (
        <button disabled={text.trim() === target}>{target ? 'Update' : 'Add'}</button>
      )}
      <div
        class="completions"
        hidden={options.length === 0 && !signature}
        onMouseDown={(event) => event.preventDefault()}
      >
        {signature && (
          <p class="hint">
            <code>{signature.function}</code> {signature.description}
          </p>
        )}
        <ul id={id} role="listbox" aria-label="Completions" hidden={options.length === 0}>
          {options.map((option, n) => (
            <li
              key={option.text}
              id={`${id}-${n}`}
              role="option"
              aria-selected={n === active}
              onClick={() => accept(option)}
            >
              <code>{option.label}</code> <span class="name muted">{option.note}</span>
            </li>
          ))}
        </ul>
        {all.length > options.length && <p class="hint">Type on for the others.</p>}
      </div>
      {problem && <Fault target={target} problem={problem} />}
    </form>
  );
}
