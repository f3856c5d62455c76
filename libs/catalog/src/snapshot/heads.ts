import { IntList } from '../ids';
import { NamePool } from '../names/name-pool';

/** What many series have in common, so that it is stored once for them all: the ids of four texts. */
export class Heads {
  readonly origin = new IntList();
  readonly source = new IntList();
  readonly listedSource = new IntList();
  readonly route = new IntList();
  /** As they are in the locators. */
  readonly listedSources = new NamePool();
  readonly routes = new NamePool();
  /** For each source, its latest head plus one. */
  private readonly ofSource = new IntList();
  private latestRoute = { text: '', id: this.routes.add('') };

  /** The source's latest head if that has the same ids, or else a new one. */
  idOf(originId: number, sourceId: number, listedId: number, route: string): number {
    const { ofSource } = this;
    if (route !== this.latestRoute.text) this.latestRoute = { text: route, id: this.routes.add(route) };
    while (ofSource.length <= sourceId) ofSource.push(0);
    const latest = ofSource.at(sourceId) - 1;
    const isSame =
      latest >= 0 &&
      this.origin.at(latest) === originId &&
      this.listedSource.at(latest) === listedId &&
      this.route.at(latest) === this.latestRoute.id;
    if (isSame) return latest;
    this.origin.push(originId);
    this.source.push(sourceId);
    this.listedSource.push(listedId);
    this.route.push(this.latestRoute.id);
    ofSource.set(sourceId, this.origin.length);
    return this.origin.length - 1;
  }
}
