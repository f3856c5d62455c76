import type { Entry, EntrySpans } from '@metricat/catalog';
import { captured, Pattern, Span } from '@metricat/patterns';
import { regexpProblem } from '@metricat/validation';

const GROUPS = ['source', 'metric'];

/** Matches nothing. It stands in for a pattern that is not written yet, so that the names can be listed. */
export const UNWRITTEN_PATTERN = '^\\z(?P<source>.)(?P<metric>.)';

export function mappingPatternProblem(value: unknown): string | undefined {
  const problem = regexpProblem(value);
  if (problem !== undefined || typeof value !== 'string') return problem;
  const { groupNames } = new Pattern(value, { re2Only: true });
  const missing = GROUPS.filter((name) => !groupNames.includes(name));
  return missing.length > 0
    ? `lacks the named group ${missing.map((name) => `(?P<${name}>...)`).join(' and ')}`
    : undefined;
}

/** Finds the source and the metric in a name. */
export class MappingPattern {
  private readonly pattern: Pattern;
  private readonly sourceGroups: number[];
  private readonly metricGroups: number[];
  private readonly spans: EntrySpans;

  constructor(
    source: string,
    private readonly origin: string,
  ) {
    this.pattern = new Pattern(source);
    this.sourceGroups = this.pattern.groupsNamed('source');
    this.metricGroups = this.pattern.groupsNamed('metric');
    this.spans = { origin: new Span().pointInto(Span.of(origin)), source: new Span(), metric: new Span() };
  }

  map(name: string): Entry | undefined {
    const match = this.pattern.find(name);
    if (!match) return undefined;
    return {
      origin: this.origin,
      source: captured(match, this.sourceGroups),
      metric: captured(match, this.metricGroups),
    };
  }

  mapSpan(name: Span): EntrySpans | undefined {
    const engine = this.pattern.byteEngineFor(name);
    if (!engine?.find(name)) return undefined;
    const source = engine.slotOf(this.sourceGroups);
    const metric = engine.slotOf(this.metricGroups);
    if (source < 0 || metric < 0) return undefined;
    const { captures } = engine;
    this.spans.source.pointInto(name, captures[source], captures[source + 1]);
    this.spans.metric.pointInto(name, captures[metric], captures[metric + 1]);
    return this.spans;
  }
}
