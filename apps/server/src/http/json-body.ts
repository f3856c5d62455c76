import { decodeText, EncodingError } from '@metricat/documents';
import { BadRequestException, UnsupportedMediaTypeException } from '@nestjs/common';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { printParseErrorCode, visit } from 'jsonc-parser';
import { parseForm } from './form-body';

const JSON_TYPE = /^application\/(?:[\w.-]+\+)?json\s*(?:;|$)/i;

/** V8's own message quotes the text round the fault, which may be a password. */
function locateFault(text: string): string {
  const faults: string[] = [];
  try {
    visit(
      text,
      {
        onError(code, _offset, _length, line, column) {
          const fault = printParseErrorCode(code)
            .replace(/\B[A-Z]/g, ' $&')
            .toLowerCase();
          const hint = fault.includes('escape') ? ' (JSON needs each backslash doubled)' : '';
          faults.push(`: ${fault} at line ${line + 1}, column ${column + 1}${hint}`);
          throw new Error('the first fault is enough');
        },
      },
      { disallowComments: true },
    );
  } catch {
    // Either the fault was found, or the text is nested too deeply to look for it.
  }
  return faults.join('');
}

async function parseBody(request: FastifyRequest, body: Buffer): Promise<unknown> {
  // A form for a route that is not there is to get 404, not a complaint about its type.
  if (body.length === 0 || request.is404) return undefined;
  const type = request.headers['content-type'] ?? '';
  const form = request.routeOptions.config.takesForms && (await parseForm(body, type));
  if (form) return form;
  if (!JSON_TYPE.test(type)) {
    throw new UnsupportedMediaTypeException(
      'the body must be JSON, sent with Content-Type: application/json',
    );
  }
  let text = '';
  try {
    text = decodeText(body);
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof EncodingError)
      throw new BadRequestException(`the body cannot be read: ${error.message}`);
    throw new BadRequestException(`the body is not valid JSON${locateFault(text)}`);
  }
}

export function acceptJsonBodies(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser<Buffer>('*', { parseAs: 'buffer' }, parseBody);
}
