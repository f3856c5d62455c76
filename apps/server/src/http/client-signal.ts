import { setMaxListeners } from 'node:events';
import type { FastifyReply } from 'fastify';

/** Aborted when the client leaves, or has been answered. */
export function whileClientWaits({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  if (raw.destroyed) controller.abort();
  else raw.once('close', () => controller.abort());
  return controller.signal;
}

/** For a reply that holds something which others wait for: a client that stops reading loses its connection. */
export function dropIfStalled({ raw }: FastifyReply, seconds: number): void {
  raw.setTimeout(seconds * 1000, () => raw.destroy());
}
