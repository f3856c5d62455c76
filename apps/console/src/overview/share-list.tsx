import { counted, formatCount } from '@metricat/base';
import type { Share } from '@metricat/replies';
import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { linkTo } from '../app/route';

const FIRST_SHOWN = 10;

export const exploreLink = (filter: string, name: string): string => linkTo('explore', { [filter]: name });

/** Long names often differ only at their ends, so they wrap, after their punctuation if they can. */
export function Name({ text }: { text: string }) {
  return (
    <>{text.split(/(?<=[_./:])/).flatMap((part, position) => (position > 0 ? [<wbr />, part] : part))}</>
  );
}

function formatPercent(part: number, whole: number): string {
  const percent = (100 * part) / whole;
  if (percent > 0 && percent < 0.1) return '<0.1%';
  return `${percent.toFixed(percent > 99.9 && percent < 100 ? 2 : 1)}%`;
}

interface ShareListProps<T> {
  shares: T[];
  /** How many there are, if the server gave only the largest. */
  total?: number;
  /** The entries of which each is a percentage. */
  whole: number;
  /** Where exactly its entries are listed. */
  linkOf: (share: T) => string;
  /** In place of its name as that link. */
  head?: (share: T) => ComponentChildren;
  below?: (share: T) => ComponentChildren;
}

export function ShareList<T extends Share>(props: ShareListProps<T>) {
  const { shares, total = shares.length, whole, linkOf, head, below } = props;
  const [isExpanded, setExpanded] = useState(false);
  const shown = isExpanded ? shares : shares.slice(0, FIRST_SHOWN);
  const largest = Math.max(1, ...shares.map(({ entries }) => entries));
  const more = shares.length - FIRST_SHOWN;
  return (
    <>
      <ol class="shares">
        {shown.map((share) => (
          <li key={share.name}>
            <div class="share-row">
              <span class="share-name">
                {head?.(share) ?? (
                  <a href={linkOf(share)}>
                    <Name text={share.name} />
                  </a>
                )}
              </span>
              <a
                class="number"
                href={linkOf(share)}
                aria-label={`${counted(share.entries, 'entry', 'entries')} of ${share.name}`}
              >
                {formatCount(share.entries)}
              </a>
              <span class="number muted">{formatPercent(share.entries, whole)}</span>
              <span class="track">
                {share.entries > 0 && <span style={{ width: `${(100 * share.entries) / largest}%` }} />}
              </span>
            </div>
            {below?.(share)}
          </li>
        ))}
      </ol>
      {more > 0 && (
        <p class="shares-foot">
          <button aria-expanded={isExpanded} onClick={() => setExpanded(!isExpanded)}>
            {isExpanded ? 'Show fewer' : `Show ${formatCount(more)} more`}
          </button>
          {total > shares.length && (
            <span class="muted">
              {shown.length} of {formatCount(total)}
            </span>
          )}
        </p>
      )}
    </>
  );
}
