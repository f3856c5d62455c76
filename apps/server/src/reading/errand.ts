import type { Holding } from '@metricat/catalog';
import { type Answer, BackendError, type Found, type Workspace } from '@metricat/connectors';
import {
  clip,
  consolidate,
  type Consolidation,
  hasGap,
  hasValues,
  NO_POINTS,
  type Period,
  type Series,
  stitch,
  storedCount,
} from '@metricat/series';
import type { Query, Reading } from './reading';
import { NO_ROOM } from './within-budget';

/** The reading of one entry, from provider to provider. */
export class Errand {
  /** Others keep their points beside it, so a want of room may pass. */
  hasCompany = false;
  private isPostponed = false;
  private isDone = false;
  private series = NO_POINTS;
  private ownConsolidation: Consolidation | undefined;
  private hasAnswer = false;
  private readonly providers: string[] = [];
  private readonly failures: string[] = [];
  private readonly warnings: string[] = [];
  /** What the provider in turn has said so far. */
  private answers = new Map<string, Found>();
  private readonly holders: Holding[];
  private held = 0;

  constructor(
    private readonly allHolders: Holding[],
    readonly consolidation: Consolidation | undefined,
    private readonly query: Query,
    private readonly workspace: Workspace,
    private readonly deliver: (reading: Reading) => void | Promise<void>,
  ) {
    this.holders = [...allHolders];
  }

  /** The provider to ask next. */
  get holder(): Holding | undefined {
    return this.isDone ? undefined : this.holders[0];
  }

  /** It may have to keep all its points while another provider is asked. */
  get mayBeFilled(): boolean {
    return this.query.fill && this.holders.length > 1;
  }

  /** Series are stitched as they were stored, so none of them may come consolidated. */
  get needsStoredPoints(): boolean {
    return this.mayBeFilled || this.series !== NO_POINTS || (this.holder?.locators.length ?? 0) > 1;
  }

  /** A fresh start, if it has stepped back for want of room. */
  get retry(): Errand | undefined {
    const { allHolders, consolidation, query, workspace, deliver } = this;
    return this.isPostponed ? new Errand(allHolders, consolidation, query, workspace, deliver) : undefined;
  }

  /** An entry is read whole from a provider or not at all: one failed series sends it on to the next. */
  async take(holder: Holding, answer: Answer): Promise<void> {
    if (holder !== this.holder) return;
    if ('error' in answer) {
      if (this.isCrowdedOut(answer.error)) this.postpone();
      else await this.fail(holder, answer.error.message);
      return;
    }
    try {
      await this.accept(holder, answer);
    } catch (error) {
      if (!(error instanceof BackendError)) throw error;
      if (this.isCrowdedOut(error)) {
        this.postpone();
        return;
      }
      // There is no room for its points, whichever provider they come from.
      this.failures.push(`${holder.provider}: ${error.message}`);
      [this.hasAnswer, this.providers.length] = [false, 0];
      this.answers.clear();
      this.keep(NO_POINTS);
      await this.finish();
    }
  }

  async fail(holder: Holding, cause: string): Promise<void> {
    if (holder !== this.holder) return;
    this.failures.push(`${holder.provider}: ${cause}`);
    this.advance();
    this.holdOnly(this.series.times.length);
    if (this.holders.length === 0) await this.finish();
  }

  private get reading(): Reading {
    const { series, providers, failures, warnings } = this;
    // Without a value, a provider that could not be asked may be the one that has them.
    const isKnown = this.query.fill ? hasValues(series) || failures.length === 0 : this.hasAnswer;
    return {
      series: isKnown ? series : NO_POINTS,
      consolidation: this.how,
      providers,
      warnings: isKnown ? [...failures, ...warnings] : warnings,
      errors: isKnown ? [] : failures,
    };
  }

  /** Graphite's period takes in the row that begins at its very end, however its store stamps it. */
  private get period(): Period {
    const { start, end, isStartExcluded } = this.query;
    return { start, end: isStartExcluded ? end + 1 : end };
  }

  private get how(): Consolidation {
    return this.consolidation ?? this.ownConsolidation ?? 'average';
  }

  private async accept(holder: Holding, answer: Found): Promise<void> {
    const series = clip(answer.series, this.period);
    this.holdOnly(this.held + series.times.length);
    this.answers.set(answer.name, { ...answer, series });
    if (this.answers.size < holder.locators.length) return;

    const answers = holder.locators.flatMap((locator) => this.answers.get(locator) ?? []);
    this.advance();
    await this.merge(holder, answers);
    if (!this.query.fill || !this.holder || !this.hasGap()) await this.finish();
  }

  private hasGap(): boolean {
    const { series, query } = this;
    const firstSpan = query.isStartExcluded ? (series.ends[0] ?? 0) - (series.starts[0] ?? 0) : 0;
    return hasGap(series, { start: query.start + firstSpan, end: Math.min(query.end, Date.now() / 1000) });
  }

  private isCrowdedOut(error: Error): boolean {
    return this.hasCompany && error instanceof BackendError && error.status === NO_ROOM;
  }

  private postpone(): void {
    this.isDone = this.isPostponed = true;
    this.answers.clear();
    this.keep(NO_POINTS);
  }

  private advance(): void {
    this.holders.shift();
    this.answers = new Map();
  }

  private async merge({ provider, omitted }: Holding, answers: Found[]): Promise<void> {
    const { query, period, workspace } = this;
    const warn = (message: string) => this.warnings.push(`${provider}: ${message}`);
    const own = await workspace.run(
      stitch(
        answers.map(({ series }) => series),
        period,
      ),
    );
    for (const warning of new Set(answers.flatMap(({ warnings = [] }) => warnings))) warn(warning);
    if (own.hasOverlap)
      warn(
        `${answers.length} series give this entry, and some overlap; there the first listed one gives the value`,
      );
    if (omitted > 0)
      warn(`${answers.length + omitted} series give this entry; only the first ${answers.length} are read`);

    const { series, givers } = await workspace.run(stitch([this.series, own.series], period));
    if (this.providers.length === 0) this.ownConsolidation = answers[own.givers[0] ?? 0]?.consolidation;
    if (!query.fill || givers.includes(1)) this.providers.push(provider);
    this.hasAnswer = true;
    this.keep(series);
  }

  private async finish(): Promise<void> {
    this.isDone = true;
    if (storedCount(this.series) > this.query.storedUpTo + 1)
      this.keep(await this.workspace.run(consolidate(this.series, this.query, this.how)));
    const { reading } = this;
    this.keep(NO_POINTS);
    await this.deliver(reading);
  }

  private keep(series: Series): void {
    this.series = series;
    this.holdOnly(series.times.length);
  }

  private holdOnly(points: number): void {
    if (points > this.held) this.workspace.hold(points - this.held);
    else this.workspace.release(this.held - points);
    this.held = points;
  }
}
