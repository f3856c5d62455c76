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

function fill({ requests, mostRows }: Order): Delivery {
  const delivery: Delivery = { answers: [], nextRows: 0 };
  let room = mostRows;
  function admit(rows: number): void {
    delivery.nextRows = rows;
    if ((room -= rows) < 0) throw new NoRoom();
  }
  for (const request of requests) {
    try {
      delivery.answers.push(readRows(request.path, request, admit));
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

parentPort?.on('message', (order: Order) => {
  const delivery = fill(order);
  parentPort?.postMessage(
    delivery,
    delivery.answers.flatMap((answer) => ('values' in answer ? answer.values.buffer : [])),
  );
});
