import { formatQuantity } from '@metricat/replies';
import { formatInstant } from './instants';
import { pointAt, type Trace } from './traces';

const MOST_ROWS = 8;
/** On a narrower plot, the readout would cover what it is about. */
const LEAST_WIDTH = 500;

export interface Cursor {
  time: number;
  /** In seconds: how far from a point the cursor may be and still be on it. */
  reach: number;
  /** From the left of the plot, and the room that is left on the right. */
  left: number;
  right: number;
  /** The pointer is on this chart, not on one that shares its cursor. */
  isHere: boolean;
}

export const Swatch = ({ color }: { color: string }) => (
  <span class="swatch" style={{ background: `var(${color})` }} />
);

/** The values under the cursor, the largest first. */
export function Readout({ traces, cursor }: { traces: Trace[]; cursor: Cursor }) {
  const rows = traces
    .map((trace) => {
      const [time, value = null] = pointAt(trace, cursor.time, cursor.reach) ?? [];
      return { trace, time, value, size: value === null ? -1 : Math.abs(value * trace.unit.factor) };
    })
    .sort((a, b) => b.size - a.size);
  const [first] = rows;
  const side =
    cursor.left < cursor.right ? { left: `${cursor.left + 12}px` } : { right: `${cursor.right + 12}px` };
  if (!cursor.isHere)
    return (
      first && (
        <div class="readout brief" style={side}>
          {rows.length > 1 && <Swatch color={first.trace.color} />}
          {formatQuantity(first.value, first.trace.unit)}
        </div>
      )
    );

  const isBelow = cursor.left + cursor.right < LEAST_WIDTH;
  const distance = (time: number) => Math.abs(time - cursor.time);
  const [nearest = cursor.time] = rows
    .flatMap(({ time, value }) => (time === undefined || value === null ? [] : time))
    .sort((a, b) => distance(a) - distance(b));
  return (
    <div class={isBelow ? 'readout below' : 'readout'} style={isBelow ? {} : side}>
      <time>{formatInstant(Math.floor(nearest))}</time>
      {rows.slice(0, MOST_ROWS).map(({ trace, value }) => (
        <div key={trace.key}>
          <Swatch color={trace.color} />
          <span>{traces.length > 1 && trace.label}</span>
          <strong class="number">{formatQuantity(value, trace.unit)}</strong>
        </div>
      ))}
      {rows.length > MOST_ROWS && <span class="muted">and {rows.length - MOST_ROWS} lower</span>}
    </div>
  );
}
