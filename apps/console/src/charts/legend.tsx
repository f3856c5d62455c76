import { formatQuantity } from '@metricat/replies';
import { summarize } from '@metricat/series/summary';
import { useMemo, useState } from 'preact/hooks';
import { amend } from '../app/route';
import { Wrapped } from '../components/metric-name';
import { Swatch } from './readout';
import type { Trace } from './traces';

const STATISTICS = { min: 'Min', avg: 'Mean', '95th': '95th', max: 'Max', last: 'Last' };

interface LegendProps {
  traces: Trace[];
  hidden: string[];
  /** Those that go by a plot's second axis. */
  onTheRight: Trace[];
}

const withSummary = (trace: Trace) => ({
  trace,
  summary: summarize(
    Float64Array.from(trace.points, ([, value]) => value ?? NaN),
    [95],
  ),
});

export function Legend({ traces, hidden, onTheRight }: LegendProps) {
  const [order, setOrder] = useState('');
  const rows = useMemo(() => traces.map(withSummary), [traces]);
  const sizeOf = ({ trace, summary }: (typeof rows)[number]) => {
    const size = (summary[order] ?? 0) * trace.unit.factor;
    return Number.isNaN(size) ? -Number.MAX_VALUE : size;
  };

  function toggle({ key }: Trace, isAlone: boolean): void {
    const others = traces.map((trace) => trace.key).filter((other) => other !== key);
    const toggled = hidden.includes(key) ? hidden.filter((other) => other !== key) : [...hidden, key];
    amend({ hide: isAlone ? others : toggled }, { replace: true });
  }

  return (
    <div class="legend">
      <table>
        <thead>
          <tr>
            <th>
              {hidden.length > 0 ? (
                <button onClick={() => amend({ hide: undefined }, { replace: true })}>Show all series</button>
              ) : (
                'Series'
              )}
            </th>
            {Object.entries(STATISTICS).map(([name, heading]) => (
              <th
                key={name}
                class={`number of-${name}`}
                aria-sort={name === order ? 'descending' : undefined}
              >
                <button onClick={() => setOrder(name === order ? '' : name)}>{heading}</button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows
            .toSorted((a, b) => sizeOf(b) - sizeOf(a))
            .map(({ trace, summary }) => (
              <tr key={trace.key}>
                <td>
                  <button
                    role="checkbox"
                    aria-checked={!hidden.includes(trace.key)}
                    title={`${trace.name}\nClick to hide, or with Shift to show it alone`}
                    onClick={({ shiftKey }) => toggle(trace, shiftKey)}
                  >
                    <Swatch color={trace.color} />
                    <span>
                      <Wrapped text={trace.label} />
                      {onTheRight.includes(trace) && <span class="muted"> (right axis)</span>}
                    </span>
                  </button>
                </td>
                {Object.keys(STATISTICS).map((name) => (
                  <td key={name} class={`number of-${name}`}>
                    {formatQuantity(summary[name], trace.unit)}
                  </td>
                ))}
              </tr>
            ))}
        </tbody>
      </table>
    </div>
  );
}
