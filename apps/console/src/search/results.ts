/** The class of the links that the arrow keys go through. */
export const RESULT = 'result';

/** For an element around a search box and its results. Down goes from the box into them, and Escape goes back. */
export function walkResults(event: KeyboardEvent): void {
  if (!(event.currentTarget instanceof HTMLElement)) return;
  const stops = [...event.currentTarget.querySelectorAll<HTMLElement>(`.search-box, .${RESULT}`)];
  const isHere = (stop: HTMLElement) =>
    event.target instanceof Node && (stop.closest('li') ?? stop).contains(event.target);
  const position = stops.findIndex(isHere);
  const next = { ArrowDown: position + 1, ArrowUp: position - 1, Escape: 0 }[event.key];
  if (position < 0 || next === undefined || next === position) return;
  event.preventDefault();
  stops[next]?.focus();
}
