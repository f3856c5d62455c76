import { connectorNames, connectors } from '@metricat/connectors';
import { Controller, Get, Options } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { version } from '../../../../package.json';
import { Config } from '../config/config';
import { ConnectorDto, OptionsDto, VersionDto } from './meta.dto';

@ApiTags('Service')
@Controller()
export class MetaController {
  constructor(private readonly config: Config) {}

  /** What this instance offers */
  @Options()
  options(): OptionsDto {
    return { connectors: connectorNames, read_only: this.config.readOnly, defaults: { time_range: '-1h' } };
  }

  /** The version of the service */
  @Get('version')
  version(): VersionDto {
    return { version, compiler: `node ${process.version}`, branch: null, revision: null, build_date: null };
  }

  /** The connectors and their settings */
  @Get('connectors')
  connectors(): ConnectorDto[] {
    return connectors.map(({ name, description, schema }) => ({ name, description, schema, presets: [] }));
  }
}
