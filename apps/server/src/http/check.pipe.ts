import { check } from '@metricat/validation';
import { type ArgumentMetadata, Injectable, type PipeTransform } from '@nestjs/common';
import { Config } from '../config/config';
import { refuseOversized } from './input-limits';

/** Checks each body and query that is declared as a DTO class. Unknown query parameters are ignored. */
@Injectable()
export class CheckPipe implements PipeTransform {
  constructor(private readonly config: Config) {}

  transform(value: unknown, { type, metatype }: ArgumentMetadata): unknown {
    if (type === 'body' || type === 'query') refuseOversized(value, this.config.limits);
    if (!metatype?.name.endsWith('Dto')) return value;
    return check<object>(metatype, value, { unknown: type === 'query' ? 'keep' : 'refuse' });
  }
}
