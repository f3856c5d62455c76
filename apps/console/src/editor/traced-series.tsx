import { describeDetails, describeStep, type Preview } from '@metricat/replies';
import { FateDot } from '../components/fates';

type Series = Preview['series'][number];

function sharedLength(a: string[], b: string[]): number {
  const length = a.findIndex((char, position) => char !== b[position]);
  return length < 0 ? a.length : length;
}

/** Marks the stretch that differs from `other`, which is hard to spot in a long name. */
function Marked({ text, other }: { text: string; other: string }) {
  const [own, others] = [Array.from(text), Array.from(other)];
  const start = sharedLength(own, others);
  const end = own.length - sharedLength(own.slice(start).reverse(), others.slice(start).reverse());
  if (text === '') return <em class="muted">empty</em>;
  return (
    <code>
      {own.slice(0, start).join('')}
      {start < end && <mark>{own.slice(start, end).join('')}</mark>}
      {own.slice(end).join('')}
    </code>
  );
}

function Step({ step }: { step: Series['steps'][number] }) {
  const { field, before, after } = step;
  return (
    <div class="step">
      <span class={after === null ? 'badge warn' : 'badge'}>{describeStep(step)}</span>
      <span class="muted">{field}</span>
      <span>
        <Marked text={before} other={after ?? before} />{' '}
        <span class="step-result">
          <span class="muted">→</span>{' '}
          {after === null ? <em class="muted">dropped</em> : <Marked text={after} other={before} />}
        </span>
      </span>
    </div>
  );
}

/** A listed name, what each rule did to it, and the entry that it gives. */
export function TracedSeries({ series: { name, outcome, entry, steps, details } }: { series: Series }) {
  return (
    <li>
      <div class="trace-line">
        <FateDot fate={outcome} />
        <code>{name}</code>
        {outcome !== 'kept' && (
          <span class="outcome">{outcome === 'duplicates' ? 'duplicate' : outcome}</span>
        )}
      </div>
      {steps.map((step, position) => (
        <Step key={position} step={step} />
      ))}
      {entry && (
        <code class="trace-entry">
          {steps.some(({ field }) => field === 'origin') && <span class="muted">{entry.origin} › </span>}
          {entry.source} <span class="muted">›</span> {entry.metric}
        </code>
      )}
      {entry && details && <p class="hint">{describeDetails(details)}</p>}
    </li>
  );
}
