import { isoTime } from '@metricat/replies';
import type { ComponentChildren } from 'preact';
import { amend } from '../app/route';
import { formatPeriod, localTime } from './instants';
import { RANGES, REFRESHES, timeChoiceOf, type Timing } from './period';

function End({ until }: { until: number }) {
  return (
    <>
      <label>
        Until{' '}
        <input
          type="datetime-local"
          value={localTime(until).slice(0, 16)}
          onChange={({ currentTarget: { value } }) =>
            // A year goes through 0002 and 0202 as it is typed.
            Date.parse(value) > 0 && amend({ until: isoTime(Date.parse(value) / 1000) }, { replace: true })
          }
        />
      </label>
      <button onClick={() => amend({ until: undefined })}>Back to now</button>
    </>
  );
}

function Present({ refresh, timing }: { refresh: string; timing: Timing }) {
  return (
    <>
      <button onClick={() => amend({ until: isoTime(timing.period.end) })}>Earlier…</button>
      <div class="segments">
        <button aria-label="Refresh now" title="Refresh now" onClick={timing.refresh}>
          ↻
        </button>
        <select
          aria-label="Auto-refresh"
          title="Auto-refresh"
          value={refresh}
          onChange={({ currentTarget }) => amend({ refresh: currentTarget.value }, { replace: true })}
        >
          {REFRESHES.map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      </div>
    </>
  );
}

export function CounterSwitch({ isRaw }: { isRaw: boolean }) {
  return (
    <label class="switch">
      <input
        type="checkbox"
        role="switch"
        checked={!isRaw}
        onChange={() => amend({ raw: isRaw ? undefined : 1 })}
      />
      Counters as rates
    </label>
  );
}

interface TimeBarProps {
  state: URLSearchParams;
  timing: Timing;
  children?: ComponentChildren;
}

export function TimeBar({ state, timing, children }: TimeBarProps) {
  const { range, refresh, until, zoom } = timeChoiceOf(state);
  return (
    <div class="time-bar">
      <div class="segments ranges" role="group" aria-label="Time range">
        {RANGES.map((choice) => (
          <button
            key={choice}
            aria-pressed={!zoom && choice === range}
            onClick={() => amend({ range: choice, zoom: undefined })}
          >
            {choice}
          </button>
        ))}
      </div>
      {zoom ? (
        <span class="zoom">
          <span>Zoomed to {formatPeriod(zoom)}</span>
          <button onClick={() => amend({ zoom: undefined })}>Reset zoom</button>
        </span>
      ) : until ? (
        <End until={until} />
      ) : (
        <Present refresh={refresh} timing={timing} />
      )}
      {children}
    </div>
  );
}
