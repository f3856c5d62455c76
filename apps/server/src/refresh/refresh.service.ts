import { Injectable, type OnModuleDestroy, ServiceUnavailableException } from '@nestjs/common';
import { filter, firstValueFrom, merge, ReplaySubject, startWith } from 'rxjs';
import { CatalogService } from '../catalog/catalog.service';
import { ProviderDirectory } from '../directory/provider-directory';
import { timestamp } from '../http/timestamp';
import { RefreshRepository } from './refresh.repository';
import { RefreshScheduler } from './refresh.scheduler';
import { canRun } from './schedule';
import type { ChangeDto, StatusDto } from './status.dto';
import { StatusService } from './status.service';
import { WorkerPool } from './worker-pool';

@Injectable()
export class RefreshService implements OnModuleDestroy {
  private readonly stopped = new ReplaySubject<'stopped'>();

  constructor(
    private readonly directory: ProviderDirectory,
    private readonly repository: RefreshRepository,
    private readonly scheduler: RefreshScheduler,
    private readonly statuses: StatusService,
    private readonly catalog: CatalogService,
    private readonly pool: WorkerPool,
  ) {}

  start(): void {
    this.pool.warmUp();
    this.scheduler.start();
  }

  async onModuleDestroy(): Promise<void> {
    this.stopped.next('stopped');
    await this.scheduler.stop();
    this.pool.close();
  }

  /** Requests that come during a refresh share the one that follows it. */
  async request(id: string): Promise<number> {
    const number = await this.repository.request(id);
    await this.directory.sync(id);
    return number;
  }

  async requestAll(): Promise<void> {
    await this.repository.requestAll();
    await this.directory.sync();
  }

  async requestAndWait(id: string): Promise<StatusDto> {
    const number = await this.request(id);
    const isOver = () => {
      const record = this.directory.find(id);
      return !record || !canRun(record) || record.state.served >= number;
    };
    const ending = await firstValueFrom(
      merge(
        this.directory.changes.pipe(startWith(id), filter(isOver)),
        this.scheduler.troubled.pipe(filter((troubled) => troubled === id)),
        this.stopped,
      ),
    );
    if (ending === 'stopped') throw new ServiceUnavailableException('the service is shutting down');
    const record = this.directory.get(id);
    await this.catalog.settled();
    return this.statuses.statusAtEnd(record);
  }

  status(id: string): StatusDto {
    return this.statuses.statusOf(this.directory.get(id));
  }

  async changes(id: string): Promise<ChangeDto[]> {
    const changes = await this.repository.changes(this.directory.get(id).provider.id);
    return changes.map(({ time, difference }) => ({ time: timestamp(time), ...difference }));
  }
}
