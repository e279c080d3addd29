import { on } from '../client/service';

/** Counts new results and changes to items other than `self`: a preview that reads it follows the project. */
export function projectVersion(self: () => string | undefined = () => undefined): { readonly count: number } {
  const version = $state({ count: 0 });
  $effect(() => on('result', () => void version.count++));
  $effect(() =>
    on('items', ({ changed, removed }) => {
      if (removed.length || changed.some(({ id }) => id !== self())) version.count++;
    }),
  );
  return version;
}
