/** RFC 3339 in whole seconds, as Facette writes it. */
export const timestamp = (time: number): string => new Date(time).toISOString().replace(/\.\d+Z$/, 'Z');
