import type { Replacement } from './replacement';

/** Likely reasons why a valid pattern matches nothing. */
export function patternSlips(source: string): string[] {
  const slips: string[] = [];
  const doubled = /\\\\[.dDwWsSb/+*?()[\]{}|$^-]/.exec(source)?.[0];
  if (doubled) {
    slips.push(
      `${doubled} has a doubled backslash, which matches a real backslash: the pattern should read ${doubled.slice(1)} once JSON is decoded`,
    );
  }
  if (/^(["'`]).*\1$/s.test(source.trim())) {
    slips.push('the quote marks round it are part of the pattern: remove them');
  }
  return slips;
}

/** References in a template that silently expand to nothing. */
export function templateSlips({ pattern, danglingReferences }: Replacement): string[] {
  const known = pattern.groupNames.flatMap((name, number) => [name ?? [], String(number)].flat());
  known.sort((a, b) => b.length - a.length);

  return danglingReferences.map(({ written, name }) => {
    const problem = `${written} names no group of the pattern, so it expands to nothing`;
    const meant = known.find((group) => name.startsWith(group));
    return meant ? `${problem}: write \${${meant}}${name.slice(meant.length)}` : problem;
  });
}
