import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import type { Role } from '../config/config';
import type { AllowRule } from '../config/allow-rule';

/**
 * What a route lets its caller do. One that does not say is a `change`: for admins, and refused on a
 * read-only instance. A `refresh` is for admins too, but works there.
 */
export type Access = 'public' | 'read' | 'refresh' | 'change';

export interface Caller {
  name: string;
  role: Role;
  allow: AllowRule[];
  /** A browser sends this authority, no token or a remembered password, for any page that asks. */
  isAmbient: boolean;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
  }
  interface FastifyRequest {
    /** Null on a public route. */
    caller: Caller | null;
  }
}

export const Opens = (access: Exclude<Access, 'change'>): MethodDecorator => RouteConfig({ access });

/** The fields with which the log says who did something. */
export interface Actor {
  by: string | undefined;
  address: string | undefined;
  request_id: string;
}

export const actorOf = (request: FastifyRequest): Actor => ({
  by: request.caller?.name,
  address: request.ip,
  request_id: request.id,
});

export const Acting = createParamDecorator((_: unknown, context: ExecutionContext) =>
  actorOf(context.switchToHttp().getRequest<FastifyRequest>()),
);
