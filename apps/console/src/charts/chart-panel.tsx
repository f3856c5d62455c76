import { formatCount, groupBy, inBatches } from '@metricat/base';
import { formatQuantity, unitOf } from '@metricat/replies';
import type { ComponentChildren } from 'preact';
import { useMemo } from 'preact/hooks';
import { useLoad } from '../api/use-load';
import { amend } from '../app/route';
import { Loaded } from '../components/loaded';
import { Empty, Notice } from '../components/page';
import { ChartHeading, titleOf } from './chart-heading';
import { Legend } from './legend';
import { useTiming } from './period';
import { Plot } from './plot';
import { MOST_SELECTED, type Reading, readSubject } from './reading';
import { Share } from './share';
import { isEmpty, onAllHosts, showing, subjectOf, withAnyLabels } from './subject';
import { SubjectEditor } from './subject-editor';
import { CounterSwitch, TimeBar } from './time-bar';
import { hasValues, tracesOf } from './traces';
import { Troubles } from './troubles';

const SAMPLE = 720;
const MOST_DRAWN = MOST_SELECTED;
const AXES_PER_PLOT = 2;

/** The server does not say if it has downsampled, but then the points are just far enough apart to fit. */
function Averaging({ lines, view: { period, sample } }: Pick<Reading, 'lines' | 'view'>) {
  const fitting = (period.end - period.start) / sample;
  const step = lines
    .map(({ points: [first, second] }) => (first && second ? second[0] - first[0] : 0))
    .find((spacing) => spacing > 1 && spacing >= fitting && spacing < 2 * fitting);
  if (!step) return null;
  return (
    <p class="hint">
      Each point stands for {formatQuantity(step, unitOf('seconds'))}. Zoom in for shorter peaks, which the
      figures below lack too.
    </p>
  );
}

function Drawing({ reading, hidden }: { reading: Reading; hidden: string[] }) {
  const { lines, problems, view } = reading;
  const traces = useMemo(() => tracesOf(lines.slice(0, MOST_DRAWN)), [reading]);
  const plots = useMemo(() => {
    const shown = traces.filter((trace) => hasValues(trace) && !hidden.includes(trace.key));
    const byUnit = [...groupBy(shown, ({ unit }) => unit.base).values()];
    return Array.from(inBatches(byUnit, AXES_PER_PLOT), (some) => some.flat());
  }, [traces, JSON.stringify(hidden)]);

  if (lines.length === 0) return null;
  if (!traces.some(hasValues))
    return problems.some(({ isError }) => isError) ? null : (
      <Empty title="No data in this range">
        <p>Try a longer one, or an earlier end.</p>
      </Empty>
    );
  return (
    <>
      {lines.length > traces.length && (
        <Notice tone="warn">
          These are the first {MOST_DRAWN} of {formatCount(lines.length)} series. A download has them all.
        </Notice>
      )}
      {plots.map((some, n) => (
        <Plot key={n} label={`Chart of ${titleOf(lines)}`} traces={some} period={view.period} />
      ))}
      <Averaging lines={lines} view={view} />
      <Legend
        traces={traces}
        hidden={hidden}
        onTheRight={plots.flatMap((some) => some.filter(({ unit }) => unit.base !== some[0]?.unit.base))}
      />
    </>
  );
}

interface PanelProps {
  state: URLSearchParams;
  /** Beside the title. */
  actions: ComponentChildren;
  /** What to do while there is nothing to show. */
  hint: ComponentChildren;
}

export function ChartPanel({ state, actions, hint }: PanelProps) {
  const subject = subjectOf(state);
  const timing = useTiming(state, subject);
  const view = { period: timing.period, sample: SAMPLE, isRaw: state.has('raw') };
  const isBlank = isEmpty(subject);
  const load = useLoad(
    async (signal) => (isBlank ? undefined : readSubject(subject, view, signal)),
    [subject, view, timing.round],
  );
  const reading = isBlank || load.isOutdated ? undefined : load.data;
  const { lines = [], problems = [] } = reading ?? {};
  const hidden = state.getAll('hide');
  const [everywhere, anyLabels] = [onAllHosts(subject), withAnyLabels(subject)];

  return (
    <section class={isBlank ? 'card chart-panel blank' : 'card chart-panel'} aria-label="Chart">
      {!isBlank && (
        <div class="chart-head">
          {lines.length > 0 && <ChartHeading lines={lines} state={state} />}
          <div class="actions">
            {everywhere && <button onClick={() => amend(showing(everywhere))}>On all hosts</button>}
            {anyLabels && <button onClick={() => amend(showing(anyLabels))}>With any labels</button>}
            {actions}
          </div>
        </div>
      )}
      <SubjectEditor subject={subject} problems={problems} />
      {isBlank ? (
        <Empty title="Nothing on the chart yet">{hint}</Empty>
      ) : (
        <>
          <TimeBar state={state} timing={timing}>
            {lines.some(({ entry }) => entry?.kind === 'counter') && <CounterSwitch isRaw={view.isRaw} />}
          </TimeBar>
          <div class="drawing">
            <Loaded load={load}>
              {(reading) =>
                reading && (
                  <>
                    <Troubles reading={reading} onRetry={timing.refresh} />
                    <Drawing reading={reading} hidden={hidden} />
                  </>
                )
              }
            </Loaded>
          </div>
        </>
      )}
      {reading && lines.length > 0 && (
        <Share
          reading={{ ...reading, lines: lines.filter(({ key }) => !hidden.includes(key)) }}
          subject={subject}
        />
      )}
    </section>
  );
}
