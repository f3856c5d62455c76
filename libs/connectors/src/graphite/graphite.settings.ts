import { Documented, Satisfies } from '@metricat/validation';
import { IsOptional } from 'class-validator';
import { HttpSettings } from '../http/http.settings';
import { mappingPatternProblem } from '../settings/mapping-pattern';
import { NAME_LIST_SCHEMA, nameListProblem } from '../settings/name-list';

export class GraphiteSettings extends HttpSettings {
  @Documented({
    type: 'string',
    description: 'RE2 expression whose groups named source and metric split a series name.',
  })
  @Satisfies(mappingPatternProblem)
  pattern!: string;

  @Documented({
    ...NAME_LIST_SCHEMA,
    description: 'Also list tagged series; the first of these tags that one has is its source.',
  })
  @IsOptional()
  @Satisfies(nameListProblem)
  source_tags?: string[];
}
