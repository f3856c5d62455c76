import { type CanActivate, type ExecutionContext, ForbiddenException, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import { Config } from '../config/config';

const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS'];

/** Marks a POST that changes no provider, and so works on a read-only instance. */
export const ChangesNothing = Reflector.createDecorator<true>({ transform: () => true });

@Injectable()
export class ReadOnlyGuard implements CanActivate {
  constructor(
    private readonly config: Config,
    private readonly reflector: Reflector,
  ) {}

  canActivate(context: ExecutionContext): boolean {
    const { method } = context.switchToHttp().getRequest<FastifyRequest>();
    const isChange =
      !SAFE_METHODS.includes(method) &&
      this.reflector.get<unknown>(ChangesNothing.KEY, context.getHandler()) !== true;
    if (isChange && this.config.readOnly) throw new ForbiddenException('this instance is read-only');
    return true;
  }
}
