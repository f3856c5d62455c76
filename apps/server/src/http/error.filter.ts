import { InvalidInputError } from '@metricat/validation';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Log, stackOf } from '../logging/log';
import type { ErrorDto } from './error.dto';

function describe(error: unknown): [status: number, body: ErrorDto] | undefined {
  if (error instanceof InvalidInputError) return [400, { message: error.message, errors: error.errors }];
  if (error instanceof HttpException) return [error.getStatus(), { message: error.message }];
  // Fastify's own refusals, such as a body that is too large.
  const isRefusal = error instanceof Error && 'statusCode' in error && Number(error.statusCode) < 500;
  return isRefusal ? [Number(error.statusCode), { message: error.message }] : undefined;
}

@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const described = describe(error);
    if (!described) this.log.error({ stack: stackOf(error) }, 'a request failed');
    const [status, body] = described ?? [500, { message: 'internal error; the log has the cause' }];
    void host.switchToHttp().getResponse<FastifyReply>().status(status).send(body);
  }
}
