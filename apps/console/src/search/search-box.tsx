import { useEffect, useRef } from 'preact/hooks';
import { amend } from '../app/route';

export function SearchBox({ state, placeholder }: { state: URLSearchParams; placeholder: string }) {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    function focusOnSlash(event: KeyboardEvent): void {
      const isTyping =
        event.target instanceof Element && event.target.matches('textarea, input:not([type=checkbox])');
      if (event.key !== '/' || isTyping) return;
      event.preventDefault();
      input.current?.select();
    }
    addEventListener('keydown', focusOnSlash);
    return () => removeEventListener('keydown', focusOnSlash);
  }, []);

  const search = (q: string) => amend({ q, offset: undefined }, { replace: true });
  return (
    <input
      ref={input}
      class="search-box"
      type="search"
      aria-label="Search"
      aria-keyshortcuts="/"
      placeholder={placeholder}
      autocapitalize="off"
      autocomplete="off"
      spellcheck={false}
      value={state.get('q') ?? ''}
      onInput={({ currentTarget }) => search(currentTarget.value)}
      onKeyDown={({ key }) => key === 'Escape' && search('')}
    />
  );
}
