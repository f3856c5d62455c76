// Preloaded into the server: prints each route as it is registered, and adds one that says nothing of access.
require('node:diagnostics_channel').subscribe('fastify.initialization', ({ fastify }) => {
  fastify.addHook('onRoute', ({ method, url }) => {
    for (const one of [method].flat())
      process.stdout.write(`${JSON.stringify({ route: `${one} ${url}` })}\n`);
  });
  fastify.register(async (plugin) => plugin.get('/forgotten', async () => 'open'));
});
