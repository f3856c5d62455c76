/** Lists the instances that a request for points has come through, so that a ring of them ends it. */
export const VIA_HEADER = 'x-metricat-via';

export const viaHeaders = (via: string[]): Record<string, string> => ({ [VIA_HEADER]: via.join(' ') });
