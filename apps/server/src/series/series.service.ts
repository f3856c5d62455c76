import { HttpException, HttpStatus, Injectable } from '@nestjs/common';
import { Config } from '../config/config';
import { Database } from '../database/database';
import { timestamp } from '../http/timestamp';
import { EntryReader } from '../reading/entry-reader';
import { TaskRunner } from '../workers/task-runner';
import { drawGraph, withSpans } from './graph';
import { linesOf, wantedBy } from './lines';
import type { Drawing } from './points-json';
import { parsePointsRequest, queryOf } from './points-request';

@Injectable()
export class SeriesService {
  constructor(
    private readonly reader: EntryReader,
    private readonly tasks: TaskRunner,
    private readonly database: Database,
    private readonly config: Config,
  ) {}

  /** `cameVia` lists the instances that passed the request on to this one. */
  async points(body: unknown, cameVia: string[], signal: AbortSignal): Promise<Drawing> {
    const { installationId } = this.database;
    if (cameVia.includes(installationId))
      throw new HttpException('this request has come round to the same instance', HttpStatus.LOOP_DETECTED);
    const request = parsePointsRequest(body, this.config);
    const query = queryOf(request, [...cameVia, installationId], this.config);

    const lines = linesOf(request.graph, await this.reader.read(wantedBy(request.graph), query, signal));
    return {
      start: timestamp(query.start * 1000),
      end: timestamp(query.end * 1000),
      options: request.graph.options ?? {},
      series: request.spans_up_to
        ? withSpans(lines)
        : await this.tasks.run(drawGraph(request, query, lines), () => signal.aborted),
    };
  }
}
