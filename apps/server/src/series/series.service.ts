import { groupBy } from '@metricat/base';
import { stepFor } from '@metricat/series';
import { HttpException, HttpStatus, Injectable } from '@nestjs/common';
import { TaskRunner } from '../workers/task-runner';
import { Config } from '../config/config';
import { Database } from '../database/database';
import { timestamp } from '../http/timestamp';
import { EntryReader } from './entry-reader';
import { consolidationOf, drawGraph } from './graph';
import { parsePointsRequest, periodOf } from './points-request';
import type { PointsDto } from './points.dto';

@Injectable()
export class SeriesService {
  constructor(
    private readonly reader: EntryReader,
    private readonly tasks: TaskRunner,
    private readonly database: Database,
    private readonly config: Config,
  ) {}

  /** `cameVia` lists the instances that passed the request on to this one. */
  async points(body: unknown, cameVia: string[], signal: AbortSignal): Promise<PointsDto> {
    const { installationId } = this.database;
    if (cameVia.includes(installationId))
      throw new HttpException('this request has come round to the same instance', HttpStatus.LOOP_DETECTED);
    const request = parsePointsRequest(body, this.config);
    const period = periodOf(request, this.config);

    const reads = Array.from(groupBy(request.graph.groups, consolidationOf), ([consolidation, groups]) => {
      const window = { ...period, step: stepFor(period), consolidation, via: [...cameVia, installationId] };
      return this.reader.read(
        groups.flatMap(({ series }) => series),
        window,
        signal,
      );
    });
    const readings = new Map((await Promise.all(reads)).flatMap((some) => [...some]));
    return {
      start: timestamp(period.start * 1000),
      end: timestamp(period.end * 1000),
      options: request.graph.options ?? {},
      series: await this.tasks.run(drawGraph(request, period, readings)),
    };
  }
}
