import { groupBy } from '@metricat/base';
import { describeFunctions, type FunctionDescription } from '@metricat/graphite';
import { Controller, Header, NotFoundException, Param } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { GRAPHITE_PREFIX, GraphiteRoute } from './graphite-route';
import { GraphiteParameters, Parameters } from './parameters';

/** Of the API that is spoken, by which Grafana decides what to offer. */
const GRAPHITE_VERSION = '1.1.10';

const byName = (functions: FunctionDescription[]) =>
  Object.fromEntries(functions.map((one) => [one.name, one]));

@ApiExcludeController()
@Controller(GRAPHITE_PREFIX)
export class FunctionsController {
  @GraphiteRoute('version')
  @Header('Content-Type', 'text/plain; charset=utf-8')
  version(): string {
    return `${GRAPHITE_VERSION}\n`;
  }

  @GraphiteRoute('functions')
  functions(@GraphiteParameters() parameters: Parameters): object {
    const wanted = parameters.text('group');
    const functions = describeFunctions().filter(({ group }) => group === (wanted ?? group));
    if (!parameters.flag('grouped')) return byName(functions);
    return Object.fromEntries(
      Array.from(
        groupBy(functions, ({ group }) => group),
        ([group, some]) => [group, byName(some)],
      ),
    );
  }

  @GraphiteRoute('functions/:name')
  function(@Param('name') name: string): FunctionDescription {
    const found = describeFunctions().find((one) => one.name === name);
    if (!found) throw new NotFoundException('there is no such function');
    return found;
  }
}
