import { z } from 'zod';
import { hasStatus } from '../backend.error';
import type { HttpClient } from '../http/http-client';
import { unexpected } from '../json/json-reader';
import { call } from './prometheus-api';

const vector = z.array(z.object({ value: z.tuple([z.number(), z.string()]) }));

/** Where servers differ. Their version numbers do not tell, so each is found by one query that reads no data. */
export class ServerTraits {
  private leftEdge: Promise<boolean> | undefined;
  private downsampling: Promise<boolean> | undefined;

  constructor(private readonly client: HttpClient) {}

  /** Prometheus 2 counts a sample on the left edge of a range. Prometheus 3 and VictoriaMetrics do not. */
  includesLeftEdge(): Promise<boolean> {
    return (this.leftEdge ??= this.evaluate('count_over_time(vector(1)[1m:1m])').then(([count]) => {
      if (count !== '1' && count !== '2') throw unexpected('it miscounts the samples of a range');
      return count === '2';
    }));
  }

  /** Thanos refuses a negative resolution. The others ignore the parameter. */
  hasDownsampledBlocks(): Promise<boolean> {
    return (this.downsampling ??= this.evaluate('vector(1)', { max_source_resolution: '-1' }).then(
      () => false,
      (error: unknown) => {
        if (hasStatus(error, 400)) return true;
        throw error;
      },
    ));
  }

  private evaluate(query: string, more = {}): Promise<string[]> {
    // A recent time, since a server may answer with nothing for one that is past its retention.
    const time = String((Math.floor(Date.now() / 60_000) - 1) * 60);
    return call(this.client, {
      path: 'query',
      parameters: Object.entries({ query, time, nocache: '1', ...more }),
      route: ['data', 'result'],
      items: vector,
      keep: ({ value }) => value[1],
    });
  }
}
