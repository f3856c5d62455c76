import type { Catalog } from '@metricat/catalog';
import { allPaths, expandGlobs, findNodes, sortedSet } from '@metricat/tree';
import { invalid } from '@metricat/validation';
import { Controller, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Config } from '../../config/config';
import { GRAPHITE_PREFIX, GraphiteRoute } from '../graphite-route';
import { GraphiteParameters, Parameters } from '../parameters';
import { type Body, BrowsingResponder, jsonList } from './browsing.responder';
import { findFormat } from './find-formats';
import { patternsIn } from './patterns-in';

function* groupedJson(pathsByQuery: Map<string, string[]>): Body {
  let separator = '';
  yield '{"results":{';
  for (const [query, paths] of pathsByQuery) {
    yield* jsonList(yield* sortedSet(paths), `${separator}${JSON.stringify(query)}:`);
    separator = ',';
  }
  yield '}}';
}

@ApiExcludeController()
@Controller(GRAPHITE_PREFIX)
export class MetricsController {
  constructor(
    private readonly responder: BrowsingResponder,
    private readonly config: Config,
  ) {}

  @GraphiteRoute(['metrics/find', 'metrics'])
  find(@GraphiteParameters() parameters: Parameters, @Res() reply: FastifyReply): Promise<void> {
    const { limits } = this.config;
    const query = patternsIn(parameters, 'query', limits).at(-1);
    if (query === undefined) throw invalid('query', 'is required');
    const format = findFormat(query, parameters);
    const options = { leavesOnly: parameters.flag('leavesOnly'), namesOnly: format.namesOnly };

    function* body(catalog: Catalog): Body {
      yield* format.write(yield* findNodes(catalog, format.query, limits, options));
    }
    return this.responder.answer(reply, body, format.type);
  }

  @GraphiteRoute('metrics/expand')
  expand(@GraphiteParameters() parameters: Parameters, @Res() reply: FastifyReply): Promise<void> {
    const { limits } = this.config;
    const queries = patternsIn(parameters, 'query', limits);
    return this.responder.answer(reply, function* (catalog) {
      const found = yield* expandGlobs(catalog, queries, limits, {
        leavesOnly: parameters.flag('leavesOnly'),
      });
      if (parameters.flag('groupByExpr')) yield* groupedJson(found);
      else yield* jsonList(yield* sortedSet([...found.values()].flat()), '{"results":', '}');
    });
  }

  @GraphiteRoute('metrics/index.json')
  index(@Res() reply: FastifyReply): Promise<void> {
    return this.responder.answer(reply, (catalog) => jsonList(allPaths(catalog)));
  }
}
