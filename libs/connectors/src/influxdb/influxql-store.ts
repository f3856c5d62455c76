import type { Consolidation, Grid, Period, Points } from '@metricat/series';
import type { HttpClient } from '../http/http-client';
import { unexpected } from '../json/json-reader';
import type { Workspace } from '../reading/reading';
import type { Parts, SampleStore } from '../reading/sample-store';
import { identityOf, readSelected, type Selected } from './selected-series';
import {
  byField,
  groupsOn,
  samplesIn,
  type Selection,
  statementFor,
  type Target,
  targetOf,
} from './statements';

/** Reads listed names by SELECT, with one statement for each measurement and field. */
export class InfluxqlStore implements SampleStore {
  constructor(
    private readonly client: HttpClient,
    private readonly scope: Record<string, string>,
    /** Otherwise a name stands for all the series of its measurement. */
    private readonly namesHaveTags: boolean,
    private readonly workspace: Workspace,
  ) {}

  samples(names: string[], period: Period, limit?: number): AsyncIterable<Parts> {
    return this.read(names, samplesIn(period, limit));
  }

  groups(names: string[], grid: Grid, how: Consolidation, isMerged: boolean): AsyncIterable<Parts> {
    return this.read(names, groupsOn(grid, how, isMerged));
  }

  private async *read(names: string[], selection: Selection): AsyncGenerator<Parts> {
    const statements = byField(names.map(targetOf));
    const selected = this.select(statements.map((targets) => statementFor(targets, selection)));
    const empty = new Set(names);
    for await (const found of this.namesHaveTags
      ? this.bySeries(selected, statements)
      : this.byStatement(selected, statements)) {
      empty.delete(found.name);
      yield found;
    }
    for (const name of empty) yield { name, parts: [] };
  }

  private async *bySeries(selected: AsyncIterable<Selected>, statements: Target[][]): AsyncGenerator<Parts> {
    const names = statements.map(
      (targets) =>
        new Map(targets.map(({ name, measurement, tags }) => [identityOf(measurement, tags), name])),
    );
    for await (const { statement, identity, points } of selected) {
      const name = names[statement]?.get(identity);
      if (name === undefined) this.workspace.release(points.times.length);
      else yield { name, parts: [points] };
    }
  }

  private async *byStatement(
    selected: AsyncIterable<Selected>,
    statements: Target[][],
  ): AsyncGenerator<Parts> {
    let open: { name: string; parts: Points[] } | undefined;
    for await (const { statement, points } of selected) {
      const name = statements[statement]?.[0]?.name ?? '';
      if (open && open.name !== name) yield open;
      if (open?.name !== name) open = { name, parts: [] };
      open.parts.push(points);
    }
    if (open) yield open;
  }

  /**
   * From 3.7 on, a statement with no rows gets no result. At the end of a reply, that looks like one that was
   * cut short, so those statements are sent again, until a reply has nothing at all.
   */
  private async *select(statements: string[]): AsyncGenerator<Selected> {
    for (let answered = 0; answered < statements.length;) {
      const first = answered;
      const body = new URLSearchParams({ q: statements.slice(first).join('; ') });
      const onResult = (statement: number) => {
        answered = first + statement + 1;
        if (answered > statements.length) throw unexpected('it answers a statement that was not sent');
      };
      for await (const series of this.client.stream(
        { path: 'query', query: { ...this.scope, epoch: 'ms' }, body },
        (reply) => readSelected(reply, this.workspace, onResult),
      ))
        yield { ...series, statement: first + series.statement };
      if (answered === first) return;
    }
  }
}
