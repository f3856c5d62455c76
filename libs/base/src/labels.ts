export interface LabelledMetric {
  /** The metric without its labels. */
  stem: string;
  /** In the order written. Neither a key nor a value is empty. */
  labels: [key: string, value: string][];
}

const QUOTED = String.raw`"(?:[^"\\]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})+"`;
const QUOTED_STEM = new RegExp(String.raw`\{(${QUOTED})(?=[,}])`, 'y');
const LABEL = new RegExp(String.raw`[{,](\w+|${QUOTED})=(${QUOTED})`, 'y');

function unquote(text: string): string {
  if (!text.includes('\\')) return text.startsWith('"') ? text.slice(1, -1) : text;
  // An escape can spell half of a character, which UTF-8 cannot hold.
  return String(JSON.parse(text)).replace(/\p{Surrogate}/gu, '\ufffd');
}

/** `up{job="node"}`, or `{"http.requests",job="node"}`. */
function withPrometheusLabels(metric: string): LabelledMetric | undefined {
  let end = metric.indexOf('{');
  if (end < 0 || !metric.endsWith('"}')) return undefined;
  QUOTED_STEM.lastIndex = 0;
  const quoted = QUOTED_STEM.exec(metric);
  const stem = quoted?.[1] ? unquote(quoted[1]) : metric.slice(0, end);
  end += quoted?.[0].length ?? 0;

  const labels: LabelledMetric['labels'] = [];
  for (LABEL.lastIndex = end; end < metric.length - 1; end = LABEL.lastIndex) {
    const [, key, value] = LABEL.exec(metric) ?? [];
    if (!key || !value) return undefined;
    labels.push([unquote(key), unquote(value)]);
  }
  return stem === '' ? undefined : { stem, labels };
}

/** `disk.used;dc=e`. */
function withGraphiteTags(metric: string): LabelledMetric | undefined {
  const [stem, ...tags] = metric.split(';');
  const labels: LabelledMetric['labels'] = [];
  for (const tag of tags) {
    const sign = tag.indexOf('=');
    if (sign < 1 || sign === tag.length - 1) return undefined;
    labels.push([tag.slice(0, sign), tag.slice(sign + 1)]);
  }
  return stem ? { stem, labels } : undefined;
}

/** A metric that is in neither form, as a whole, is all stem. */
export const parseMetric = (metric: string): LabelledMetric =>
  withPrometheusLabels(metric) ?? withGraphiteTags(metric) ?? { stem: metric, labels: [] };
