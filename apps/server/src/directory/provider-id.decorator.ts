import { Param } from '@nestjs/common';
import { isUUID } from 'class-validator';
import { providerNotFound } from './provider-directory';

function normalize(id: string): string {
  if (!isUUID(id, 'loose')) throw providerNotFound();
  return id.toLowerCase();
}

/** The `:id` of a route. Ids are stored in lower case. */
export const ProviderId = () => Param('id', { transform: normalize });
