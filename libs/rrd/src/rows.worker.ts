import { parentPort } from 'node:worker_threads';
import { errorCode, messageOf } from '@metricat/base';
import type { RowRequest } from './archive-choice';
import { readRows, type Rows } from './rows';
import { RrdFormatError } from './rrd.error';

export interface FileRequest extends RowRequest {
  path: string;
}

/** The thread answers requests in order, for as long as their rows fit. */
export interface Order {
  requests: FileRequest[];
  mostRows: number;
}

export interface Delivery {
  answers: (Rows | { message: string; code: string | undefined; isFormat: boolean })[];
  /** Of the request at which it stopped. */
  nextRows: number;
}

class NoRoom extends Error {}

function fill(requests: FileRequest[], slab: Float64Array): Delivery {
  const delivery: Delivery = { answers: [], nextRows: 0 };
  let used = 0;
  function allocate(rows: number): Float64Array {
    delivery.nextRows = rows;
    if (used + rows > slab.length) throw new NoRoom();
    return slab.subarray(used, (used += rows));
  }
  for (const request of requests) {
    try {
      delivery.answers.push(readRows(request.path, request, allocate));
    } catch (error) {
      if (error instanceof NoRoom) break;
      delivery.answers.push({
        message: messageOf(error),
        code: errorCode(error),
        isFormat: error instanceof RrdFormatError,
      });
    }
  }
  return delivery;
}

parentPort?.on('message', ({ requests, mostRows }: Order) => {
  // One buffer for all answers costs far less to hand over than one for each.
  const slab = new Float64Array(mostRows);
  parentPort?.postMessage(fill(requests, slab), [slab.buffer]);
});
