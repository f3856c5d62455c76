import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { bodyOf, TOTAL_RECORDS } from '../http/json-reply';
import type { Question } from './catalog-answers';
import { CatalogService } from './catalog.service';
import { TaskRunner } from '../workers/task-runner';

/** Answers a question from one catalog, from start to end, even if another replaces it meanwhile. */
@Injectable()
export class CatalogResponder {
  constructor(
    private readonly catalogs: CatalogService,
    private readonly tasks: TaskRunner,
  ) {}

  async answer(reply: FastifyReply, question: Question): Promise<void> {
    const catalog = this.catalogs.current;
    const tag = `"${catalog.version}"`;
    // Weak, because the compressed and the plain form share it.
    const caching = { etag: `W/${tag}`, 'cache-control': 'no-cache' };
    if (reply.request.headers['if-none-match']?.includes(tag))
      return void reply.status(304).headers(caching).send();

    const asked = question(catalog);
    const {
      content,
      total,
      type = 'application/json',
    } = 'content' in asked ? asked : await this.tasks.run(asked, () => reply.raw.destroyed);
    if (total !== undefined) reply.header(TOTAL_RECORDS, total);
    reply.headers(caching).type(`${type}; charset=utf-8`).send(bodyOf(content));
  }
}
