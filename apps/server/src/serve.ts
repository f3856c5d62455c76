import { once } from 'node:events';
import { CatalogService } from './catalog/catalog.service';
import type { Config } from './config/config';
import { Database } from './database/database';
import { ProviderDirectory } from './directory/provider-directory';
import { createApp } from './http/create-app';
import { createLog, stackOf } from './logging/log';
import { RefreshService } from './refresh/refresh.service';

/** Runs the service until it is told to stop. */
export async function serve(config: Config): Promise<void> {
  const log = createLog();
  const stopRequested = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  // Without a listener, SIGUSR1 opens Node's debugger. An early one is covered by the refresh on start.
  process.on('SIGUSR1', () => undefined);

  const database = await Database.open(config);
  const app = await createApp({ config, log, database });
  try {
    const refreshes = app.get(RefreshService);
    const refreshAll = () =>
      refreshes
        .requestAll()
        .catch((error: unknown) =>
          log.error({ stack: stackOf(error) }, 'the refreshes could not be requested'),
        );
    await app.get(ProviderDirectory).sync();
    await Promise.all([app.get(CatalogService).settled(), app.init()]);
    await refreshAll();
    await app.listen(config.listen);
    refreshes.start();
    process.on('SIGUSR1', () => void refreshAll());
    log.info({ url: await app.getUrl() }, 'listening');
    await stopRequested;
  } finally {
    await app.close();
    await database.close();
  }
}
