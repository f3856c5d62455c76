import { Body, Controller, HttpCode, Post, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { whileClientWaits } from '../http/client-signal';
import { InheritDto } from '../providers/provider.dto';
import { PreviewDto, PreviewInputDto } from './preview.dto';
import { PreviewService } from './preview.service';

@ApiTags('Providers')
@Controller('providers/preview')
export class PreviewController {
  constructor(private readonly previews: PreviewService) {}

  /** Show what a provider would do with each series, and save nothing */
  @Post()
  @HttpCode(200)
  preview(
    @Body() input: PreviewInputDto,
    @Query() { inherit }: InheritDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<PreviewDto> {
    return this.previews.preview(input, inherit, whileClientWaits(reply));
  }
}
