import { type Field, FIELDS } from '@metricat/catalog';
import { Controller, Get, NotFoundException, Param, Query, Res } from '@nestjs/common';
import { ApiOkResponse, ApiParam, ApiProduces, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Opens } from '../access/access';
import { Database } from '../database/database';
import { jsonArray, sendJson, TOTAL_RECORDS } from '../http/json-reply';
import { PageDto, pageOf } from '../http/query.dto';
import * as answers from './catalog-answers';
import { catalogExport } from './catalog-export';
import { CatalogGrowth } from './catalog-growth';
import {
  CardinalityDto,
  CardinalityShareDto,
  CountEntriesDto,
  GrowthDto,
  ListNamesDto,
  ListSeriesDto,
  NameDto,
  ScopeDto,
  SearchDto,
  SearchHitDto,
  SeriesDto,
  ShareDto,
  StatsDto,
  SummaryDto,
  WithDetailsDto,
} from './catalog.dto';
import { CatalogResponder } from './catalog.responder';

const TYPES = FIELDS.map((field) => `${field}s`);

function fieldOf(type: string): Field {
  const field = FIELDS[TYPES.indexOf(type)];
  if (!field)
    throw new NotFoundException(
      `the catalog has ${TYPES.join(', ')}, series, counts, cardinality, search, stats, growth and export`,
    );
  return field;
}

@ApiTags('Catalog')
@Controller('catalog')
export class CatalogController {
  constructor(
    private readonly responder: CatalogResponder,
    private readonly database: Database,
    private readonly growths: CatalogGrowth,
  ) {}

  /** Count origins, sources and metrics, once for each provider and parent that has them */
  @Get()
  @Opens('read')
  @ApiOkResponse({ type: SummaryDto })
  summary(@Query() scope: ScopeDto, @Res() reply: FastifyReply): Promise<void> {
    return this.responder.answer(reply, answers.summary(scope));
  }

  /** List entries with their providers; the default limit is 100 */
  @Get('series')
  @Opens('read')
  @ApiOkResponse({ type: [SeriesDto] })
  series(@Query() query: ListSeriesDto, @Res() reply: FastifyReply): Promise<void> {
    return this.responder.answer(reply, answers.series(query));
  }

  /** Count the entries that /catalog/series would list, by one field; the default limit is 100 */
  @Get('counts')
  @Opens('read')
  @ApiOkResponse({ type: [ShareDto] })
  counts(@Query() query: CountEntriesDto, @Res() reply: FastifyReply): Promise<void> {
    return this.responder.answer(reply, answers.counts(query));
  }

  /** The 100 metric names, labels or values of a label with the most entries */
  @Get('cardinality')
  @Opens('read')
  @ApiOkResponse({ type: [CardinalityShareDto] })
  cardinality(@Query() query: CardinalityDto, @Res() reply: FastifyReply): Promise<void> {
    return this.responder.answer(reply, answers.cardinality(query));
  }

  /** Search sources and metrics by words, best first; the default limit is 100 */
  @Get('search')
  @Opens('read')
  @ApiOkResponse({ type: [SearchHitDto] })
  search(@Query() query: SearchDto, @Res() reply: FastifyReply): Promise<void> {
    return this.responder.answer(reply, answers.search(query));
  }

  /** Where the entries are */
  @Get('stats')
  @Opens('read')
  @ApiOkResponse({ type: StatsDto })
  stats(@Res() reply: FastifyReply): Promise<void> {
    return this.responder.answer(reply, answers.stats);
  }

  /** The providers whose entries have changed, with the largest change in size first; the default limit is 100 */
  @Get('growth')
  @Opens('read')
  @ApiOkResponse({ type: [GrowthDto] })
  async growth(@Query() query: PageDto, @Res() reply: FastifyReply): Promise<void> {
    const all = await this.growths.list();
    const { offset, limit } = pageOf(query, answers.DEFAULT_LIMIT);
    sendJson(reply.header(TOTAL_RECORDS, all.length), jsonArray(all.slice(offset, offset + limit)));
  }

  /** The whole catalog as lines of JSON, with an end marker */
  @Get('export')
  @Opens('read')
  @ApiProduces('application/x-ndjson')
  export(@Query() { details }: WithDetailsDto, @Res() reply: FastifyReply): Promise<void> {
    return this.responder.answer(reply, catalogExport(this.database.installationId, details));
  }

  /** List distinct names in code-point order; X-Total-Records has their number */
  @Get(':type')
  @Opens('read')
  @ApiParam({ name: 'type', enum: TYPES })
  @ApiOkResponse({ type: [String] })
  names(
    @Param('type') type: string,
    @Query() query: ListNamesDto,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.responder.answer(reply, answers.names(fieldOf(type), query));
  }

  /** Where a name occurs */
  @Get(':type/*')
  @Opens('read')
  @ApiParam({ name: 'type', enum: TYPES })
  @ApiOkResponse({ type: NameDto })
  describe(
    @Param('type') type: string,
    @Param('*') name: string,
    @Query() scope: ScopeDto,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    // The router drops a trailing slash, but a name may end in one.
    const spellings = /^[^?]*\/(?:\?|$)/.test(reply.request.url) ? [`${name}/`, name] : [name];
    return this.responder.answer(reply, answers.description(fieldOf(type), spellings, scope));
  }
}
