import { InvalidInputError } from '@metricat/validation';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, HttpStatus } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { actorOf } from '../access/access';
import { Config } from '../config/config';
import { DatabaseUnavailableError } from '../database/database';
import { Log, stackOf } from '../logging/log';
import { AbandonedError } from '../workers/task-runner';
import type { ErrorDto } from './error.dto';

class RetryLaterException extends HttpException {
  constructor(
    message: string,
    status: HttpStatus,
    readonly retryAfterSeconds: number,
  ) {
    super(message, status);
  }
}

export class TooManyRequestsException extends RetryLaterException {
  constructor(message: string, retryAfterSeconds: number) {
    super(message, HttpStatus.TOO_MANY_REQUESTS, retryAfterSeconds);
  }
}

export class BusyException extends RetryLaterException {
  constructor(message: string, retryAfterSeconds: number) {
    super(message, HttpStatus.SERVICE_UNAVAILABLE, retryAfterSeconds);
  }
}

function describe(error: unknown): [status: number, body: ErrorDto] | undefined {
  if (error instanceof InvalidInputError) return [400, { message: error.message, errors: error.errors }];
  if (error instanceof DatabaseUnavailableError) return [503, { message: error.message }];
  if (error instanceof HttpException) return [error.getStatus(), { message: error.message }];
  // Fastify's own refusals.
  const isRefusal = error instanceof Error && 'statusCode' in error && Number(error.statusCode) < 500;
  return isRefusal ? [Number(error.statusCode), { message: error.message }] : undefined;
}

/** The Basic challenge has a browser ask for a password, which a script with its own form does not want. */
const challengesFor = ({ request }: FastifyReply): string[] =>
  ['Bearer', ...('x-requested-with' in request.headers ? [] : ['Basic'])].map(
    (scheme) => `${scheme} realm="metricat"`,
  );

@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(
    private readonly log: Log,
    private readonly config: Config,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    if (error instanceof AbandonedError) return;
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const actor = actorOf(reply.request);
    const described = describe(error);
    const [status, body] = described ?? [500, { message: 'internal error; the log has the cause' }];

    if (!described) this.log.error({ ...actor, stack: stackOf(error) }, 'a request failed');
    else if ([401, 403, 503].includes(status))
      this.log.warn({ ...actor, error: body.message }, 'a request was refused');

    if (status === 401) reply.header('WWW-Authenticate', challengesFor(reply));
    if (status === 413)
      body.message = `the body has more than ${this.config.limits.body_bytes} bytes (limits.body_bytes)`;
    if (error instanceof RetryLaterException) reply.header('Retry-After', error.retryAfterSeconds);
    void reply.status(status).send(body);
  }
}
