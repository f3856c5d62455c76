import { keyOf, type Series } from '@metricat/replies';
import { amend, linkWith } from '../app/route';
import { showing, type Subject } from '../charts/subject';
import { MetricName } from '../components/metric-name';
import { RESULT } from '../search/results';

function Row({ entry, subject }: { entry: Series; subject: Subject }) {
  const { origin, source, metric, provider, shadowed } = entry;
  const others = subject.entries.filter((other) => keyOf(other) !== keyOf(entry));
  const isCharted = others.length < subject.entries.length;
  const toggle = () => amend(showing({ ...subject, entries: isCharted ? others : [...others, entry] }));
  function toggleOnSpace(event: KeyboardEvent): void {
    if (event.key !== ' ') return;
    event.preventDefault();
    toggle();
  }
  return (
    <li class={isCharted ? 'selected' : undefined}>
      <input
        type="checkbox"
        aria-label={`Add ${metric} of ${source} to the chart`}
        checked={isCharted}
        onChange={toggle}
      />
      <a class={RESULT} href={linkWith(showing({ entries: [entry] }))} onKeyDown={toggleOnSpace}>
        <span class="metric">
          <MetricName metric={metric} />
        </span>
        <span class="hint">
          {source} · {origin}
          {provider !== origin && ` · from ${provider}`}
          {shadowed.length > 0 && ` · shadows ${shadowed.join(', ')}`}
        </span>
      </a>
    </li>
  );
}

export function EntryList({ entries, subject }: { entries: Series[]; subject: Subject }) {
  return (
    <ul class="entries">
      {entries.map((entry) => (
        <Row key={keyOf(entry)} entry={entry} subject={subject} />
      ))}
    </ul>
  );
}
