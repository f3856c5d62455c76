import { check } from '@metricat/validation';
import { type ArgumentMetadata, Injectable, type PipeTransform } from '@nestjs/common';

/** Checks each body and query that is declared as a DTO class. Unknown query parameters are ignored. */
@Injectable()
export class CheckPipe implements PipeTransform {
  transform(value: unknown, { type, metatype }: ArgumentMetadata): unknown {
    if (!metatype?.name.endsWith('Dto')) return value;
    return check<object>(metatype, value, { ignoreUnknown: type === 'query' });
  }
}
