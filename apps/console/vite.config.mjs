import { defineConfig } from 'vite';

export default defineConfig({
  // Relative, so that the page works under any base path.
  base: './',
  logLevel: 'warn',
  resolve: { tsconfigPaths: true },
  // The Content-Security-Policy allows no data: URL.
  build: { outDir: '../../dist/console', emptyOutDir: true, assetsInlineLimit: 0 },
});
