import { Param } from '@nestjs/common';

/** The `:id` of a route. Ids are stored in lower case. */
export const ProviderId = () => Param('id', { transform: (id: string) => id.toLowerCase() });
