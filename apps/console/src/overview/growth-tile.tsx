import { counted, formatCount } from '@metricat/base';
import * as replies from '@metricat/replies';
import { getPage } from '../api/client';
import { useLoad } from '../api/use-load';
import { linkTo } from '../app/route';
import { Loaded } from '../components/loaded';
import { Time } from '../components/time';
import { POLLING, Tile } from './tile';

const MOST_PROVIDERS = 10;

/** One step for each change, from the least size to the greatest. */
function Steps({ sizes }: { sizes: number[] }) {
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  const heightOf = (size: number) => (most > least ? (most - size) / (most - least) : 0.5);
  const path = sizes.map((size, position) => `${position > 0 ? 'V' : 'M0,'}${heightOf(size)}h1`).join('');
  return (
    <svg class="growth-steps" viewBox={`0 0 ${sizes.length} 1`} preserveAspectRatio="none" aria-hidden="true">
      <path d={path} />
    </svg>
  );
}

function ProviderGrowth({ id, name, entries, added, removed, changes }: replies.Growth) {
  const net = added - removed;
  return (
    <li>
      <a href={linkTo(`providers/${id}`)}>{name}</a>
      <Steps sizes={[entries - net, ...changes.map((change) => change.entries)]} />
      <strong class="number">
        {net > 0 ? '+' : net < 0 ? '−' : '±'}
        {formatCount(Math.abs(net))}
      </strong>
      <span class="hint">
        {formatCount(added)} added, {formatCount(removed)} removed since{' '}
        <Time value={changes[0]?.time ?? null} />
      </span>
    </li>
  );
}

export function GrowthTile() {
  const growth = useLoad(
    (signal) => getPage('catalog/growth', replies.growth, { query: { limit: MOST_PROVIDERS }, signal }),
    null,
    POLLING,
  );
  return (
    <Tile title="Growth" aside={<span class="hint">in recent refreshes</span>}>
      <Loaded load={growth}>
        {({ items, total }) =>
          total === 0 ? (
            <p class="muted">No provider’s entries have changed since its first refresh.</p>
          ) : (
            <>
              <ol class="growth">
                {items.map((provider) => (
                  <ProviderGrowth key={provider.id} {...provider} />
                ))}
              </ol>
              {total > items.length && (
                <p class="shares-foot muted">and {counted(total - items.length, 'other provider')}</p>
              )}
            </>
          )
        }
      </Loaded>
    </Tile>
  );
}
