import { connectorNamed, listingDigest, sentDetails, UNWRITTEN_PATTERN } from '@metricat/connectors';
import { InvalidInputError } from '@metricat/validation';
import { BadGatewayException, BadRequestException, Injectable } from '@nestjs/common';
import { UpstreamAccess } from '../access/upstream-access';
import { Config } from '../config/config';
import { ProviderDirectory } from '../directory/provider-directory';
import { type Piece, piecesOf } from '../http/json-reply';
import {
  type Definition,
  inheritedDefinition,
  newDefinition,
  replacedDefinition,
} from '../providers/provider-definition';
import { RefreshWorkers } from '../refresh/refresh-workers';
import type { GivenName, Job, JobResult } from '../refresh/worker/messages';
import { WorkerLostError } from '../workers/pooled-worker';
import type { PreviewDto, PreviewInputDto } from './preview.dto';

type NameInput = NonNullable<PreviewInputDto['names']>[number];

function givenName(item: NameInput): GivenName {
  if (typeof item === 'string') return { name: item };
  const loss = item.outcome === 'invalid' ? 'invalid' : 'unmatched';
  return {
    name: item.name,
    skipped: item.skipped === true ? loss : undefined,
    details: sentDetails.safeParse(item.details).data,
  };
}

const isSkippedOtherwise = (item: NameInput, digest: string): boolean =>
  typeof item !== 'string' && item.skipped === true && (item.skipped_with ?? digest) !== digest;

const lacksPattern = ({ settings }: PreviewInputDto, error: unknown): boolean =>
  (settings?.pattern ?? '') === '' &&
  error instanceof InvalidInputError &&
  error.errors.some(({ field }) => field === 'settings.pattern');

function* jsonOf({ report: { counts, warnings, idle }, trace, bytes }: JobResult): Generator<Piece> {
  if (!trace || !bytes) throw new Error('unreachable: a preview has a trace');
  const rules = trace.touched.map((touched, rule) => ({ rule, touched, groups: trace.groups.get(rule) }));
  const head: Omit<PreviewDto, 'series'> = { counts, idle, warnings, truncated: trace.truncated, rules };
  yield `${JSON.stringify(head).slice(0, -1)},"series":`;
  yield* piecesOf(bytes);
  yield '}';
}

@Injectable()
export class PreviewService {
  constructor(
    private readonly directory: ProviderDirectory,
    private readonly upstreams: UpstreamAccess,
    private readonly pool: RefreshWorkers,
    private readonly config: Config,
  ) {}

  /** Gives the JSON of a PreviewDto. */
  async preview(
    input: PreviewInputDto,
    inherit: string | undefined,
    signal: AbortSignal,
  ): Promise<Iterable<Piece>> {
    const definition = this.definitionOf(input, inherit);
    // One more than fits tells that it is truncated.
    const names = input.names?.slice(0, this.config.limits.preview_series + 1).map(givenName);
    const digest = listingDigest(connectorNamed(definition.connector), definition.settings);
    const run = async (given?: GivenName[]) =>
      jsonOf(await this.run(definition, { names: given, digest }, signal));
    if (!input.names?.some((item) => isSkippedOtherwise(item, digest))) return run(names);

    // The name of a series that was left out says too little: only the back end knows what is behind it.
    return run().catch(async (error: unknown) => {
      if (!(error instanceof BadGatewayException) || signal.aborted) throw error;
      const result = await this.run(definition, { names }, signal);
      result.report.warnings.unshift(
        `the series that other settings left out cannot be judged again: ${error.message}`,
      );
      return jsonOf(result);
    });
  }

  private async run(
    definition: Definition,
    preview: Job['preview'],
    signal: AbortSignal,
  ): Promise<JobResult> {
    const job = {
      connection: await this.upstreams.admit(definition),
      filters: definition.filters,
      limits: this.config.limits,
      preview,
    };
    const reply = await this.pool.run(job, signal).catch((error: unknown) => {
      throw error instanceof WorkerLostError || signal.aborted
        ? new BadGatewayException('the preview was stopped, or ran out of memory')
        : error;
    });
    if ('error' in reply) {
      if (reply.blame === 'metricat') throw Object.assign(new Error(reply.error), { stack: reply.stack });
      throw reply.blame === 'provider'
        ? new BadRequestException(reply.error)
        : new BadGatewayException(reply.error);
    }
    return reply.result;
  }

  /** Nobody can write a pattern before seeing the names, so a preview does without one. */
  private definitionOf(input: PreviewInputDto, inherit: string | undefined): Definition {
    try {
      return this.asSaved(input, inherit);
    } catch (error) {
      if (!lacksPattern(input, error)) throw error;
      input.settings = { ...input.settings, pattern: UNWRITTEN_PATTERN };
      return this.asSaved(input, inherit);
    }
  }

  /** With `inherit`, or with the id of a stored provider, masked secrets come from that one. */
  private asSaved(input: PreviewInputDto, inherit: string | undefined): Definition {
    if (inherit !== undefined)
      return inheritedDefinition(this.directory.get(inherit.toLowerCase()).provider, input);
    const stored = this.directory.find(input.id ?? '')?.provider;
    input.name ??= stored?.name ?? 'preview';
    return stored ? replacedDefinition(stored, input) : newDefinition(input);
  }
}
