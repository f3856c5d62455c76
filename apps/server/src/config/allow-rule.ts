export interface AllowRule {
  method: string;
  segments: string[];
}

export const segmentsOf = (path: string): string[] => path.split('/').filter(Boolean);

/** Reads `METHOD /path`. `*` is any method or one segment, and a last `**` is whatever follows. */
export function parseAllowRule(text: string): AllowRule | undefined {
  const [, method, path = ''] =
    /^(GET|OPTIONS|POST|PUT|PATCH|DELETE|\*) +(\/[^\s?]*)$/i.exec(text.trim()) ?? [];
  const segments = segmentsOf(path);
  const isClear = segments.every(
    (segment, position) =>
      !segment.includes('*') || segment === '*' || (segment === '**' && position === segments.length - 1),
  );
  return method && isClear ? { method: method.toUpperCase(), segments } : undefined;
}

export function ruleAllows(rule: AllowRule, method: string, segments: string[]): boolean {
  const isOpenEnded = rule.segments.at(-1) === '**';
  const fixed = isOpenEnded ? rule.segments.slice(0, -1) : rule.segments;
  return (
    (rule.method === '*' || rule.method === method) &&
    (isOpenEnded ? segments.length >= fixed.length : segments.length === fixed.length) &&
    fixed.every((segment, position) => segment === '*' || segment === segments[position])
  );
}
