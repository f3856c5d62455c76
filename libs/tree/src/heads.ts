import type { Catalog } from '@metricat/catalog';
import { asOneNode } from '@metricat/graphite';
import { WrittenLayer } from './layers';
import { eachUpTo, lazily } from './loops';
import { Spellings } from './spellings';

/** `origin.source.` for each pair. */
export const headsOf = lazily(function* ({ names, pairs }: Catalog) {
  const origins = yield* Spellings.build(names.origin.table, asOneNode);
  const sources = yield* Spellings.build(names.source.table, asOneNode);
  return yield* WrittenLayer.build((add) =>
    eachUpTo(pairs.size, (pair) => {
      const origin = pairs.origin[pair]!;
      const isInOrigin = (source: number) =>
        pairs.ofSource.of(source).some((other) => pairs.origin[other] === origin);
      add(pair, `${origins.of(origin, () => true)}.${sources.of(pairs.source[pair]!, isInOrigin)}.`);
    }),
  );
});
