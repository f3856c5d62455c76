import { connectorNames, connectors } from '@metricat/connectors';
import { Controller, ForbiddenException, Get, Options, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { version } from '../../../../package.json';
import { Opens } from '../access/access';
import { Config } from '../config/config';
import { ConnectorDto, OptionsDto, VersionDto } from './meta.dto';

@ApiTags('Service')
@Controller()
export class MetaController {
  constructor(private readonly config: Config) {}

  /** What this instance offers */
  @Options()
  @Opens('read')
  options(@Req() { caller }: FastifyRequest): OptionsDto {
    const { http, defaults } = this.config;
    return {
      connectors: connectorNames,
      read_only: http.read_only,
      role: caller?.role ?? 'reader',
      defaults,
    };
  }

  /** The version of the service */
  @Get('version')
  @Opens('read')
  version(): VersionDto {
    if (!this.config.http.expose_version)
      throw new ForbiddenException('this instance does not show its version');
    return { version, compiler: `node ${process.version}`, branch: null, revision: null, build_date: null };
  }

  /** The connectors and their settings */
  @Get('connectors')
  @Opens('read')
  connectors(): ConnectorDto[] {
    return connectors.map(({ name, description, schema, presets }) => ({
      name,
      description,
      schema,
      presets,
    }));
  }
}
