import { useLayoutEffect, useState } from 'preact/hooks';
import { type Query, queryString } from '../api/client';

/** The state is in the URL's fragment, which needs nothing of the server or of a proxy before it. */
export interface Route {
  segments: string[];
  parameters: URLSearchParams;
}

export const linkTo = (path: string, query: Query = {}): string => `#/${path}${queryString(query)}`;

/** With `replace`, as for each letter of a search, the Back button does not stop there. */
export function go(link: string, { replace = false } = {}): void {
  if (replace) history.replaceState(history.state, '', link);
  else history.pushState(null, '', link);
  dispatchEvent(new HashChangeEvent('hashchange'));
}

function currentRoute(): Route {
  const [path = '', ...query] = location.hash.slice(1).split('?');
  return {
    segments: path.split('/').filter((segment) => /^[\w-]+$/.test(segment)),
    parameters: new URLSearchParams(query.join('?')),
  };
}

export const queryOf = (parameters: URLSearchParams, keys = [...parameters.keys()]): Query =>
  Object.fromEntries(keys.map((key) => [key, parameters.getAll(key)]));

/** To the present page, with some of its parameters changed. */
export function linkWith(changes: Query): string {
  const { segments, parameters } = currentRoute();
  return linkTo(segments.join('/') || 'explore', { ...queryOf(parameters), ...changes });
}

export const amend = (changes: Query, options?: { replace: boolean }): void => go(linkWith(changes), options);

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useLayoutEffect(() => {
    const update = () => setRoute(currentRoute());
    addEventListener('hashchange', update);
    return () => removeEventListener('hashchange', update);
  }, []);
  return route;
}
