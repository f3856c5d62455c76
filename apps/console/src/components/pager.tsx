import { formatCount } from '@metricat/base';

interface PagerProps {
  /** What is being paged, for the buttons' labels. */
  subject: string;
  offset: number;
  size: number;
  total: number;
  onMove: (offset: number) => void;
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
