import { messageOf } from '@metricat/base';
import {
  Injectable,
  type OnApplicationShutdown,
  type OnModuleDestroy,
  ServiceUnavailableException,
} from '@nestjs/common';
import {
  exhaustMap,
  filter,
  firstValueFrom,
  fromEvent,
  ignoreElements,
  interval,
  merge,
  ReplaySubject,
  startWith,
} from 'rxjs';
import type { Actor } from '../access/access';
import { CatalogService } from '../catalog/catalog.service';
import { Config } from '../config/config';
import { Database } from '../database/database';
import { ProviderDirectory } from '../directory/provider-directory';
import { TooManyRequestsException } from '../http/error.filter';
import { timestamp } from '../http/timestamp';
import { Log } from '../logging/log';
import { ReadHealth } from '../reading/read-health';
import { RefreshRequestsRepository } from './refresh-requests.repository';
import { RefreshWorkers } from './refresh-workers';
import { RefreshRepository } from './refresh.repository';
import { RefreshScheduler } from './refresh.scheduler';
import { RequestRate } from './request-rate';
import { canRun } from './schedule';
import type { ChangeDto, StatusDto } from './status.dto';
import { StatusService } from './status.service';

const REPLICA_CHECK_MS = 2000;

export interface RefreshRequest {
  /** Of the provider. */
  id: string;
  actor: Actor;
  /** The refresh may remove more than the provider's `max_loss`. */
  acceptsLoss: boolean;
}

@Injectable()
export class RefreshService implements OnModuleDestroy, OnApplicationShutdown {
  private readonly rate: RequestRate;
  private readonly stopped = new ReplaySubject<'stopped'>();

  constructor(
    private readonly directory: ProviderDirectory,
    private readonly repository: RefreshRepository,
    private readonly requests: RefreshRequestsRepository,
    private readonly scheduler: RefreshScheduler,
    private readonly statuses: StatusService,
    private readonly catalog: CatalogService,
    private readonly reads: ReadHealth,
    private readonly pool: RefreshWorkers,
    private readonly database: Database,
    private readonly config: Config,
    private readonly log: Log,
  ) {
    this.rate = new RequestRate(config.limits.refresh_requests_per_minute);
  }

  start(): void {
    if (!this.config.refresh.enabled) return;
    this.database.notices.subscribe(({ providerId, requested, acceptsLoss = false }) => {
      if (providerId && requested)
        void this.inBackground(
          () => this.requests.raiseRequested(providerId, requested, acceptsLoss),
          providerId,
        );
    });
    this.pool.warmUp();
    this.scheduler.start();
  }

  async onModuleDestroy(): Promise<void> {
    this.stopped.next('stopped');
    await this.scheduler.stop();
  }

  /** Not before the requests have ended, since previews use it too. */
  onApplicationShutdown(): void {
    this.pool.close();
  }

  /** Requests that come during a refresh share the one that follows it. */
  async request({ id, actor, acceptsLoss }: RefreshRequest): Promise<number> {
    const wait = this.rate.take(id);
    if (wait > 0) {
      const limit = this.config.limits.refresh_requests_per_minute;
      throw new TooManyRequestsException(
        `this provider has had ${limit} refresh requests in a minute (limits.refresh_requests_per_minute)`,
        wait,
      );
    }
    const number = await (this.config.refresh.enabled
      ? this.requests.request(id, acceptsLoss)
      : this.requests.relayRequest(id, acceptsLoss));
    await this.directory.catchUp(id);
    const fields = { ...actor, provider: this.directory.find(id)?.provider.name };
    if (acceptsLoss) this.log.info(fields, 'loss accepted');
    else this.log.debug(fields, 'refresh requested');
    return number;
  }

  async requestAll(): Promise<void> {
    if (this.config.refresh.enabled) await this.inBackground(() => this.requests.requestAll());
  }

  async requestAndWait(request: RefreshRequest, signal: AbortSignal): Promise<StatusDto> {
    const { id } = request;
    const number = await this.request(request);
    const isOver = () => {
      const record = this.directory.find(id);
      return !record || !canRun(record) || record.state.served >= number;
    };
    const ending = await firstValueFrom(
      merge(
        this.directory.changes.pipe(startWith(id), filter(isOver)),
        this.scheduler.troubled.pipe(filter((troubled) => troubled === id)),
        this.stopped,
        fromEvent(signal, 'abort'),
        // Another replica may be the one to refresh, and it, or the database, may go away.
        interval(REPLICA_CHECK_MS).pipe(
          filter(() => this.database.isShared),
          exhaustMap(() => this.requests.checkReplicas()),
          ignoreElements(),
        ),
      ),
    );
    if (ending === 'stopped') throw new ServiceUnavailableException('the service is shutting down');
    const record = this.directory.get(id);
    await this.catalog.settled();
    if (record.state.error === null) await this.reads.recheck(id);
    return this.statuses.statusAtEnd(record);
  }

  status(id: string): StatusDto {
    return this.statuses.statusOf(this.directory.get(id));
  }

  async changes(id: string): Promise<ChangeDto[]> {
    const changes = await this.repository.changes(this.directory.get(id).provider.id);
    return changes.map(({ time, difference }) => ({ time: timestamp(time), ...difference }));
  }

  /** For a request that has no caller to tell of a failure. */
  private async inBackground(request: () => Promise<void>, id?: string): Promise<void> {
    try {
      await request();
      await this.directory.catchUp(id);
    } catch (error) {
      this.log.error({ error: messageOf(error) }, 'a refresh could not be requested');
    }
  }
}
