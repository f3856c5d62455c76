import type { ComponentChildren } from 'preact';
import type { Load } from '../api/use-load';
import { Notice } from './page';

export function Skeleton() {
  return (
    <div class="skeleton" role="status" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  );
}

/** The loading and error states of one request. After a failure, the last data stays if it is about the same thing. */
export function Loaded<T>({ load, children }: { load: Load<T>; children: (data: T) => ComponentChildren }) {
  const { data, error, isLoading, reload } = load;
  return (
    <>
      {error && (
        <Notice tone="bad">
          <span>{error.message}</span>
          {error.status !== 404 && <button onClick={reload}>Try again</button>}
        </Notice>
      )}
      {data === undefined || load.isOutdated ? (
        !error && <Skeleton />
      ) : (
        <div class="loaded" aria-busy={isLoading}>
          {children(data)}
        </div>
      )}
    </>
  );
}
