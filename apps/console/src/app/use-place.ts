import { useLayoutEffect, useRef } from 'preact/hooks';

const scrolledTo = new Map<string, number>();

/** Scrolls back to where a page was left, once its list is there. The browser tries before it is. */
export function usePlace(isLoaded: boolean): void {
  const address = useRef('');
  address.current = location.hash;
  useLayoutEffect(() => {
    if (!isLoaded) return;
    history.scrollRestoration = 'manual';
    const place = scrolledTo.get(address.current);
    if (place) scrollTo(0, place);
    return () => void scrolledTo.set(address.current, scrollY);
  }, [isLoaded]);
}
