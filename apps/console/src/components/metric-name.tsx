import { parseMetric } from '@metricat/base';
import { Fragment } from 'preact';

/** Wraps between words. Cutting a name short would hide the end, where names differ. */
export const Wrapped = ({ text }: { text: string }) => (
  <>
    {text.split(/(?<=[_./,])|(?=\{)/).map((piece, n) => (
      <Fragment key={n}>
        {piece}
        <wbr />
      </Fragment>
    ))}
  </>
);

export function MetricName({ metric }: { metric: string }) {
  const { stem } = parseMetric(metric);
  const end = metric.startsWith(stem) ? stem.length : metric.length;
  return (
    <>
      <Wrapped text={metric.slice(0, end)} />
      <span class="labels">
        <Wrapped text={metric.slice(end)} />
      </span>
    </>
  );
}
