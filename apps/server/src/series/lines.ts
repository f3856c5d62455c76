import { type Consolidation, CONSOLIDATIONS } from '@metricat/series';
import type { Reading, Wanted } from '../reading/reading';
import type { GraphDto, GraphGroupDto, GraphSeriesDto } from './points-request.dto';

const OPERATORS = [undefined, 'average', 'sum'] as const;
const MIRRORED: Partial<Record<Consolidation, Consolidation>> = { max: 'min', min: 'max' };

export interface Member extends Reading {
  asked: GraphSeriesDto;
}

/** One series of the reply, and those of the request that it is made from. */
export interface Line {
  name: string;
  group: GraphGroupDto;
  operator: Consolidation | undefined;
  members: Member[];
  options: object;
}

const nameOf = ({ name, metric }: GraphSeriesDto) => name || metric;

export const isCombining = ({ operator }: GraphGroupDto): boolean => OPERATORS[operator ?? 0] !== undefined;

/** A series is scaled after it is consolidated, so under a negative scale its maximum comes from its minimum. */
export const wantedBy = ({ groups }: GraphDto): Wanted[] =>
  groups.flatMap(({ series, consolidate }) =>
    series.map((entry) => {
      const how = CONSOLIDATIONS[(consolidate ?? 0) - 1];
      return { entry, consolidation: how && (entry.options?.scale ?? 0) < 0 ? (MIRRORED[how] ?? how) : how };
    }),
  );

/** `readings` are in the order of `wantedBy`. */
export function linesOf({ groups }: GraphDto, readings: Reading[]): Line[] {
  const unused = [...readings];
  return groups.flatMap((group): Line[] => {
    const members = group.series.flatMap((asked) =>
      unused.splice(0, 1).map((reading) => ({ ...reading, asked })),
    );
    const operator = OPERATORS[group.operator ?? 0];
    const options = Object.assign({}, group.options);
    if (operator)
      return members.length > 0 ? [{ name: group.name || operator, group, operator, members, options }] : [];
    return members.map((member) => ({
      name: nameOf(member.asked),
      group,
      operator,
      members: [member],
      options: Object.assign({}, options, member.asked.options),
    }));
  });
}

/** Where its points came from, and what went wrong. */
export function provenanceOf({ operator, members }: Line): {
  providers: string[];
  warnings?: string[];
  error?: string;
} {
  const messages = (kind: 'warnings' | 'errors') =>
    members.flatMap((member) =>
      member[kind].map((message) => (operator ? `${nameOf(member.asked)}: ${message}` : message)),
    );
  const [warnings, errors] = [messages('warnings'), messages('errors')];
  return {
    providers: [...new Set(members.flatMap(({ providers }) => providers))],
    ...(warnings.length > 0 && { warnings }),
    ...(errors.length > 0 && { error: errors.join('; ') }),
  };
}
