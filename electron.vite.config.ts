import { resolve } from 'node:path';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig, type UserConfig } from 'electron-vite';
import { listBundled } from './packaging/list-bundled';

// The targets are those of Electron 25, the oldest runtime tested. Only `dependencies` and Electron stay unbundled.

const main: UserConfig['main'] = {
  plugins: [listBundled()],
  // A part of fontkit whose Node variant reads a file beside itself, which a bundle does not have.
  resolve: { alias: { '#binary-trie': resolve('node_modules/unicode-properties/binaryTrie.browser.js') } },
  build: {
    target: 'node18',
    externalizeDeps: true,
    rolldownOptions: {
      input: {
        cli: 'main/cli/index.ts',
        desktop: 'main/desktop/index.ts',
        engine: 'main/jobs/engine.ts',
        'job-thread': 'main/jobs/job-thread.ts',
        library: 'engine/index.ts',
        worker: 'main/jobs/worker.ts',
      },
      // Every chunk sits beside the entries, which find each other by their own folder.
      output: { format: 'cjs', entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
    },
  },
};

const preload: UserConfig['preload'] = {
  build: {
    target: 'node18',
    rolldownOptions: {
      input: { preload: 'main/desktop/preload.ts' },
      output: { format: 'cjs', entryFileNames: '[name].js' },
    },
  },
};

const renderer = (): UserConfig['renderer'] => ({
  root: 'renderer',
  plugins: [svelte({ configFile: false, compilerOptions: { runes: true } }), listBundled()],
  build: {
    target: 'chrome114',
    minify: true,
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1500,
    rolldownOptions: { input: 'renderer/index.html', checks: { pluginTimings: false } },
  },
});

export default defineConfig(({ mode }) => (mode === 'cli' ? { main } : { main, preload, renderer: renderer() }));
