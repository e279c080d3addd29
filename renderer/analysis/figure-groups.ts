import type { Figure } from '../../engine/contract/figure';

export interface FigureGroup {
  readonly key: string;
  /** Absent for a figure that stands alone. */
  readonly title?: string;
  readonly figures: Figure[];
}

/** Figures of one `group` come together, at the place of the first. */
export function groupFigures(figures: readonly Figure[]): FigureGroup[] {
  const groups = new Map<string, FigureGroup>();
  for (const figure of figures) {
    const key = figure.group ? `group ${figure.group}` : `figure ${figure.id}`;
    if (!groups.has(key)) groups.set(key, { key, title: figure.group, figures: [] });
    groups.get(key)!.figures.push(figure);
  }
  return [...groups.values()];
}
