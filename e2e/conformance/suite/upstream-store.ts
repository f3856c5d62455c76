import { startService } from '../../support/service';

/** The same store, behind another metricat. */
export const behindMetricat = (store) => ({
  ...store,
  async start(datasets) {
    const [upstream, { provider, ownPoints }] = await Promise.all([startService(), store.start(datasets)]);
    await upstream.add({ name: 'p', ...provider });
    return { provider: { connector: 'facette', settings: { url: upstream.url } }, ownPoints };
  },
});
