import type { Plugin } from 'vite';

export const BUNDLED_LIST = 'bundled.json';

/** Writes, beside a bundle, the folders of the npm packages that have code or styles in it. */
export const listBundled = (): Plugin => ({
  name: 'list-bundled',
  generateBundle(_, bundle) {
    const folders = Object.values(bundle)
      .flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []))
      .flatMap((id) => /node_modules\/(?:.*\/node_modules\/)?(?:@[^/]+\/)?[^/]+/.exec(id.replaceAll('\\', '/')) ?? []);
    this.emitFile({ type: 'asset', fileName: BUNDLED_LIST, source: JSON.stringify([...new Set(folders)].sort()) });
  },
});
