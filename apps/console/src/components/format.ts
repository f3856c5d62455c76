/** Such as 1.25M, for an axis or a summary. */
export const formatValue = (value: number | null | undefined): string =>
  typeof value === 'number'
    ? value.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 4 })
    : '–';

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
