import type { Item } from '../../projects/store/items';
import { workspace } from './workspace.svelte';

/** An item's words: its name, folder, tags and note, and for an analysis its method, columns and options. */
function wordsOf(item: Item): string {
  const spec = workspace.item('analysis', item.kind === 'analysis' ? item.id : undefined)?.body.spec;
  const chosen = spec
    ? [workspace.method(spec.method)?.title, ...Object.values({ ...spec.columns, ...spec.options })]
    : [];
  return [item.name, item.folder, item.note, item.tags, item.starred && 'starred', chosen]
    .flat(2)
    .filter(Boolean)
    .join(' ');
}

export function search(items: readonly Item[], query: string): readonly Item[] {
  const wanted = query.toLowerCase().split(/\s+/).filter(Boolean);
  if (wanted.length === 0) return items;
  return items.filter((item) => {
    const words = wordsOf(item).toLowerCase();
    return wanted.every((word) => words.includes(word));
  });
}

/** Loose items first, under the name "", then each folder by name. */
export function byFolder(items: readonly Item[]): { name: string; items: Item[] }[] {
  const names = [...new Set(items.map(({ folder }) => folder))].sort((a, b) =>
    a.localeCompare(b, 'en', { numeric: true }),
  );
  return names.map((name) => ({ name, items: items.filter(({ folder }) => folder === name) }));
}

/** The position just before `target`. */
export function positionBefore(target: Item): number {
  const previous = workspace.items.findLast(({ position }) => position < target.position);
  return (target.position + (previous?.position ?? target.position - 2)) / 2;
}

/** Opens one item; several analyses are compared. */
export function select(ids: readonly string[]): void {
  const analyses = ids.filter((id) => workspace.item('analysis', id));
  if (ids.length === 1) workspace.open(ids[0]);
  else if (analyses.length > 1) workspace.show('compare', { ids: analyses }, ids);
  else if (ids.length) workspace.selection = ids;
}
