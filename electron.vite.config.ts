import { defineConfig } from 'electron-vite';

export default defineConfig(() => ({
  main: {
    build: {
      target: 'node18',
      externalizeDeps: true,
      rolldownOptions: {
        input: { cli: 'main/cli/index.ts', worker: 'main/jobs/worker.ts' },
        // Every chunk sits beside worker.js, which the pool finds by its own folder.
        output: { format: 'cjs', entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
      },
    },
  },
}));
