import { ok, strictEqual } from 'node:assert';
import { join } from 'node:path';
import { medianOf, timed, type Yardstick } from './measure';
import { answers, freeAddress, type Sandbox } from './sandbox';
import type { Service } from './service';
import { ENTRIES_PER_HOST, originOf, providerFor, range, SERIES_PER_HOST, type Shape } from './workload';

export const MILLION = 1_000_000;

/** A workload, served as a Graphite index by another process. */
export class Site {
  private constructor(
    readonly shape: Shape,
    readonly hosts: number,
    private readonly address: string,
  ) {}

  /** A streamed site holds no index, and makes each one as it is read. */
  static async start(
    sandbox: Sandbox,
    shape: Shape,
    series: number,
    { isStreamed = false } = {},
  ): Promise<Site> {
    const site = new Site(shape, series / SERIES_PER_HOST, await freeAddress());
    const port = new URL(site.url()).port;
    await sandbox.start(process.execPath, [
      join(__dirname, 'graphite-process.js'),
      port,
      shape,
      String(isStreamed ? 0 : site.hosts),
    ]);
    await answers(site.url(0, 1));
    return site;
  }

  get entries(): number {
    return this.hosts * ENTRIES_PER_HOST;
  }

  url(firstHost = 0, endHost = this.hosts): string {
    return `http://${this.address}/${firstHost}/${endHost}`;
  }

  originOf(host: number, providerCount: number): string {
    return originOf(Math.floor((host * providerCount) / this.hosts));
  }

  /** Leaves this host out of the index from now on, in place of any earlier one. */
  async omit(host?: number): Promise<void> {
    ok((await fetch(`http://${this.address}/${host ?? -1}`, { method: 'DELETE' })).ok);
  }

  provider(name: string): object {
    return providerFor(name, this.url());
  }

  /** The least that any Node program needs: to fetch the index and parse it. */
  async floor(): Promise<Yardstick> {
    const fetchAndParse = async () => {
      const names: unknown = JSON.parse(await (await fetch(`${this.url()}/metrics/index.json`)).text());
      strictEqual(Array.isArray(names) && names.length, this.hosts * SERIES_PER_HOST);
    };
    return { name: 'floor', ms: await medianOf(5, () => timed(fetchAndParse)) };
  }

  /** Splits the site over some providers, and gives their paths. */
  async register(service: Service, providerCount: number, moreRules?: object[]): Promise<string[]> {
    const share = this.hosts / providerCount;
    const providers: string[] = [];
    for (const n of range(providerCount))
      providers.push(
        await service.create(providerFor(originOf(n), this.url(n * share, (n + 1) * share), moreRules)),
      );
    return providers;
  }

  /** Registers the site, and waits until all of it is served. */
  async load(service: Service, providerCount = 1, moreRules?: object[]): Promise<string[]> {
    const providers = await this.register(service, providerCount, moreRules);
    await service.serves(this.entries);
    return providers;
  }
}
