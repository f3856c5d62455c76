import { once } from 'node:events';
import { messageOf } from '@metricat/base';
import { killPrograms } from '@metricat/connectors';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { refuseOpenExposure } from './access/exposure';
import { CatalogService } from './catalog/catalog.service';
import type { Config } from './config/config';
import type { Core } from './core.module';
import { openDatabase } from './database/open-database';
import { ProviderDirectory } from './directory/provider-directory';
import { createApp } from './create-app';
import { HttpServer } from './http/http-server';
import { createLog } from './logging/create-log';
import { HealthService } from './monitoring/health.service';
import { RefreshService } from './refresh/refresh.service';
import { WebhooksService } from './webhooks/webhooks.service';
import { giveMemoryBackAfterThreads } from './workers/give-memory-back';

async function start(app: NestFastifyApplication, http: HttpServer, { log, database }: Core): Promise<void> {
  const refreshes = app.get(RefreshService);
  await app.get(ProviderDirectory).sync();
  await Promise.all([app.get(CatalogService).settled(), app.init()]);
  app.get(HealthService).start();
  const url = await http.listen(app);
  if (database.isFirst) await refreshes.requestAll();
  refreshes.start();
  app.get(WebhooksService).start();
  process.on('SIGUSR1', () => void refreshes.requestAll());
  log.info({ url }, 'listening');
}

/** The signal ends the process at once, as it would unheard. But programs are in groups of their own, which it misses. */
function dieOn(signal: NodeJS.Signals): void {
  process.once(signal, () => {
    killPrograms();
    process.kill(process.pid, signal);
  });
}

/** Runs the service until it is told to stop. */
export async function serve(config: Config): Promise<void> {
  // A second signal of the same kind does not wait. Listening never lapses, or one could slip through.
  for (const signal of ['SIGTERM', 'SIGINT'] as const) process.once(signal, () => dieOn(signal));
  dieOn('SIGQUIT');
  const stopRequested = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  // Without a listener, SIGUSR1 opens Node's debugger. An early one is covered by the refresh on start.
  process.on('SIGUSR1', () => undefined);

  await refuseOpenExposure(config);
  const http = new HttpServer(config.http);
  const logging = await createLog(config.logger);
  const { log } = logging;
  for (const notice of config.notices) log.warn({}, notice);
  // On a terminal, SIGHUP keeps its usual meaning: that the terminal has gone.
  if (process.stdout.isTTY) dieOn('SIGHUP');
  else {
    process.on('SIGHUP', () => {
      try {
        logging.reopen();
        http.reloadCertificate();
      } catch (error) {
        log.error({ error: messageOf(error) }, 'the reload failed');
      }
    });
  }

  await giveMemoryBackAfterThreads(log);
  const database = await Promise.race([openDatabase(config, log), stopRequested.then(() => undefined)]);
  if (!database) return;
  const app = await createApp({ config, log, database }, http.server);
  try {
    await start(app, http, { config, log, database });
    await stopRequested;
    log.info({}, 'stopping');
  } finally {
    await http.drain(app);
    await database.close();
    log.flush();
  }
}
