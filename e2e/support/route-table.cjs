// Preloaded into the server: prints each route, and adds one that says nothing of access.
require('node:diagnostics_channel').subscribe('fastify.initialization', ({ fastify }) => {
  // Later hooks can add methods to a route.
  const routes = [];
  fastify.addHook('onRoute', (route) => void routes.push([route, route.url]));
  fastify.addHook('onReady', async () => {
    for (const [{ method }, url] of routes) {
      for (const one of [method].flat())
        process.stdout.write(`${JSON.stringify({ route: `${one} ${url}` })}\n`);
    }
  });
  fastify.register(async (plugin) => plugin.get('/forgotten', async () => 'open'));
});
