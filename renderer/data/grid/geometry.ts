import type { ColumnView } from '../../../projects/import/view';
import { TYPE_NAMES } from '../words';

export const ROW_HEIGHT = 24;
export const HEADER_HEIGHT = 44;
/** Browsers cannot lay out more than about 30 million pixels, so a longer table scrolls at a faster rate. */
export const MOST_SCROLL = 8_000_000;

function widthOf({ name, label, type, characters }: ColumnView, tag = ''): number {
  const below = tag.length + Math.min(16, (label ?? TYPE_NAMES[type]).length);
  return Math.round(Math.min(260, 24 + Math.max(7.9 * characters, 7.9 * name.length, 6.4 * below, 48)));
}

/** Where each column starts, and last where the final one ends. */
export function columnEdges(columns: readonly ColumnView[], tags: ReadonlyMap<string, string>): number[] {
  const edges = [0];
  for (const column of columns) edges.push(edges[edges.length - 1] + widthOf(column, tags.get(column.name)));
  return edges;
}

/** The whole numbers from `first` up to, and not including, `end`. */
export const span = (first: number, end: number): number[] =>
  Array.from({ length: Math.max(0, end - first) }, (_, offset) => first + offset);

/** How far a key moves the chosen cell, in rows and columns. */
export function keyMove({ key, ctrlKey, metaKey }: KeyboardEvent, page: number): readonly [number, number] | undefined {
  const far = ctrlKey || metaKey;
  const step = far ? Infinity : 1;
  const moves: Record<string, [number, number]> = {
    ArrowUp: [-step, 0],
    ArrowDown: [step, 0],
    ArrowLeft: [0, -step],
    ArrowRight: [0, step],
    PageUp: [-page, 0],
    PageDown: [page, 0],
    Home: [far ? -Infinity : 0, -Infinity],
    End: [far ? Infinity : 0, Infinity],
  };
  return moves[key];
}
