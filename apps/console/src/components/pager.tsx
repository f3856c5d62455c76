import { formatCount } from '@metricat/base';
import { amend } from '../app/route';

interface PagerProps {
  /** What is being paged, for the buttons' labels. */
  subject: string;
  offset: number;
  size: number;
  total: number;
  onMove: (offset: number) => void;
}

export const offsetIn = (state: URLSearchParams): number =>
  Math.max(parseInt(state.get('offset') ?? '') || 0, 0);

/** For a list that is the page, and has its offset in the URL. */
export function turnPage(offset: number): void {
  amend({ offset: offset || undefined });
  scrollTo(0, 0);
}

export function Pager({ subject, offset, size, total, onMove }: PagerProps) {
  if (total <= size && offset === 0) return null;
  const end = Math.min(offset + size, total);
  return (
    <div class="pager">
      <span class="muted">
        {formatCount(Math.min(offset + 1, total))}–{formatCount(end)} of {formatCount(total)}
      </span>
      <button
        class="icon"
        aria-label={`Previous ${subject}`}
        disabled={offset === 0}
        onClick={() => onMove(Math.max(Math.min(offset, total) - size, 0))}
      >
        ‹
      </button>
      <button class="icon" aria-label={`Next ${subject}`} disabled={end >= total} onClick={() => onMove(end)}>
        ›
      </button>
    </div>
  );
}
