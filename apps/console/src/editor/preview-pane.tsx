import { formatCount } from '@metricat/base';
import { describeIdle, type Preview } from '@metricat/replies';
import { useState } from 'preact/hooks';
import type { Load } from '../api/use-load';
import { countOf, FateBar, FateDot, FATES } from '../components/fates';
import { capitalized } from '../components/format';
import { Loaded, Skeleton } from '../components/loaded';
import { Empty, Notice } from '../components/page';
import { Pager } from '../components/pager';
import { TracedSeries } from './traced-series';

const PAGE_SIZE = 20;

function Results({ preview: { counts, idle, series, warnings, truncated } }: { preview: Preview }) {
  const [view, setView] = useState({ fate: '', text: '', offset: 0 });
  const text = view.text.trim().toLowerCase();
  const shown = series.filter(
    ({ name, outcome }) => [outcome, ''].includes(view.fate) && name.toLowerCase().includes(text),
  );
  const offset = view.offset < shown.length ? view.offset : 0;
  return (
    <div class="stack">
      <FateBar counts={counts} />
      <div class="chips" role="group" aria-label="Outcomes">
        {FATES.filter((fate) => countOf(counts, fate) > 0 || fate === 'kept' || fate === view.fate).map(
          (fate) => (
            <button
              key={fate}
              type="button"
              class="chip"
              aria-pressed={fate === view.fate}
              onClick={() => setView({ ...view, fate: fate === view.fate ? '' : fate, offset: 0 })}
            >
              <FateDot fate={fate} />
              {formatCount(countOf(counts, fate))} {fate}
            </button>
          ),
        )}
        <input
          type="search"
          aria-label="Find a name"
          placeholder="Find a name"
          value={view.text}
          onInput={({ currentTarget }) => setView({ ...view, text: currentTarget.value, offset: 0 })}
        />
      </div>
      {truncated && (
        <p class="hint">These are the first {formatCount(counts.listed)} series; the back end has more.</p>
      )}
      {idle ? <p class="hint">{capitalized(describeIdle(idle))}.</p> : null}
      {warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
      {shown.length === 0 && series.length > 0 && <Empty title="No such series" />}
      <ul class="traces">
        {shown.slice(offset, offset + PAGE_SIZE).map((one, position) => (
          <TracedSeries key={position} series={one} />
        ))}
      </ul>
      <Pager
        subject="series"
        offset={offset}
        size={PAGE_SIZE}
        total={shown.length}
        onMove={(next) => setView({ ...view, offset: next })}
      />
    </div>
  );
}

interface PaneProps {
  load: Load<Preview | undefined>;
  hasSettings: boolean;
}

function Content({ load, hasSettings }: PaneProps) {
  const { data, error, isLoading } = load;
  if (error && error.errors.length > 0 && data) {
    return (
      <>
        <Notice tone="warn">The preview is not up to date: {error.message}</Notice>
        <Results preview={data} />
      </>
    );
  }
  if (data ?? error?.errors.length === 0)
    return <Loaded load={load}>{(preview) => preview && <Results preview={preview} />}</Loaded>;
  if (isLoading && hasSettings) return <Skeleton />;
  return (
    <Empty title="Your series will appear here">
      <p>
        Choose a connector and say where the back end is. Its names appear at once, before there is a pattern.
        Nothing is saved until you say so.
      </p>
    </Empty>
  );
}

export function PreviewPane({ load, hasSettings }: PaneProps) {
  return (
    <section class="card preview" aria-label="Preview" tabIndex={0}>
      <div class="preview-head">
        <h2>Preview</h2>
        {load.data && (
          <button type="button" onClick={load.reload}>
            List again
          </button>
        )}
      </div>
      <Content load={load} hasSettings={hasSettings} />
    </section>
  );
}
