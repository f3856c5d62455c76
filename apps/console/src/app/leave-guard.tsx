import { isRecord } from '@metricat/base';
import { useLayoutEffect, useState } from 'preact/hooks';
import { Confirm } from '../components/confirm';

interface Departure {
  proceed: () => void;
  undo?: () => void;
}

/** The page that has unsaved changes. Asking about no departure withdraws the question. */
let guarded: { hash: string; position: number; ask: (departure?: Departure) => void } | undefined;
let isPermitted = false;
let position = 0;

/** Browsers do not tell how far Back or Forward went, so each entry of the history carries its number. */
function notePosition(): void {
  const state: unknown = history.state;
  if (isRecord(state) && typeof state.position === 'number') position = state.position;
  else history.replaceState({ position: ++position }, '');
}

export function leaveWithoutAsking(proceed: () => void): void {
  isPermitted = true;
  proceed();
  isPermitted = false;
}

/** For a way out that is no change of address. */
export function askToLeave(proceed: () => void): void {
  if (guarded) guarded.ask({ proceed });
  else proceed();
}

/** A change of address cannot be refused. It is kept from the router instead, and undone if the user stays. */
function holdBack(event: Event): void {
  notePosition();
  if (!guarded || isPermitted) return;
  event.stopImmediatePropagation();
  if (location.hash === guarded.hash) {
    guarded.position = position;
    return guarded.ask(undefined);
  }
  const distance = guarded.position - position;
  guarded.ask({
    proceed: () => dispatchEvent(new HashChangeEvent('hashchange')),
    undo: () => history.go(distance),
  });
}

// On import, and so ahead of the router's listener.
notePosition();
addEventListener('popstate', notePosition);
addEventListener('hashchange', holdBack);

/** While this is on the page, every way of leaving asks first. */
export function LeaveGuard() {
  const [departure, setDeparture] = useState<Departure>();
  useLayoutEffect(() => {
    const letBrowserAsk = (event: Event) => event.preventDefault();
    guarded = { hash: location.hash, position, ask: setDeparture };
    addEventListener('beforeunload', letBrowserAsk);
    return () => {
      guarded = undefined;
      removeEventListener('beforeunload', letBrowserAsk);
    };
  }, []);
  if (!departure) return null;

  const answer = (isLeaving: boolean) => {
    setDeparture(undefined);
    if (isLeaving) leaveWithoutAsking(departure.proceed);
    else departure.undo?.();
  };
  return (
    <Confirm title="Leave without saving?" verb="Discard changes" refusal="Keep editing" onAnswer={answer}>
      Your changes have not been saved, and will be lost.
    </Confirm>
  );
}
