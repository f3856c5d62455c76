import { escapedForPattern } from '@metricat/base';

/** A name filter for just these names. One that starts like a pattern must not be taken for one. */
export function exactly(...names: string[]): string {
  const [first = ''] = names;
  return names.length > 1 || /^(?:glob|regexp|simple):/.test(first)
    ? `regexp:^(?:${names.map(escapedForPattern).join('|')})$`
    : first;
}
