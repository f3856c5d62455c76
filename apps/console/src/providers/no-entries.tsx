import { z } from 'zod';
import { getPage } from '../api/client';
import { useLoad } from '../api/use-load';
import { useRights } from '../app/rights';
import { linkTo } from '../app/route';
import { Loaded } from '../components/loaded';
import { Empty } from '../components/page';

export function NoProviders() {
  return (
    <div class="card">
      <Empty title="No providers yet">
        <p>A provider tells metricat where your metrics are stored, and what to call them.</p>
        {useRights().canEdit ? (
          <a class="button primary" href={linkTo('providers/new')}>
            Add your first provider
          </a>
        ) : (
          <p>An admin can add one.</p>
        )}
      </Empty>
    </div>
  );
}

/** For an empty catalog: says why, and leads to the cure. */
export function NoEntries() {
  const providers = useLoad(
    (signal) => getPage('providers', z.unknown(), { query: { limit: 1 }, signal }),
    null,
  );
  return (
    <Loaded load={providers}>
      {({ total }) =>
        total === 0 ? (
          <NoProviders />
        ) : (
          <div class="card">
            <Empty title="The catalog is empty">
              <p>No provider has given any entries so far.</p>
              <a class="button" href={linkTo('providers')}>
                See how the providers are doing
              </a>
            </Empty>
          </div>
        )
      }
    </Loaded>
  );
}
