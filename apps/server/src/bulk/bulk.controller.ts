import { Body, Controller, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Opens } from '../access/access';
import { BulkReplyDto, BulkRequestDto } from './bulk.dto';
import { BulkService } from './bulk.service';

@ApiTags('Service')
@Controller('bulk')
export class BulkController {
  constructor(private readonly bulk: BulkService) {}

  /** Make several requests, one after another */
  @Post()
  @HttpCode(200)
  @Opens('read')
  @ApiBody({ type: [BulkRequestDto] })
  run(@Body() body: unknown, @Req() outer: FastifyRequest): Promise<BulkReplyDto[]> {
    return this.bulk.run(body, outer);
  }
}
