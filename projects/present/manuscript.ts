import type { Figure } from '../../engine/contract/figure';
import type { Citation } from '../../engine/contract/method';
import { reference } from './citations';
import type { FigureSettings } from './figure-settings';
import type { LatexOptions } from './formats/latex';
import type { TableModel } from './table';

/** A report with everything looked up: what the preview shows and every format sets. */
export interface Manuscript {
  readonly title: string;
  readonly author?: string;
  readonly paper?: 'a4' | 'letter';
  readonly parts: readonly Part[];
  readonly citations: readonly Citation[];
}

export type Part =
  | { readonly kind: 'heading' | 'paragraph'; readonly text: string }
  | { readonly kind: 'table'; readonly table: TableModel; readonly options?: LatexOptions }
  | { readonly kind: 'figure'; readonly figure: Figure; readonly settings: FigureSettings };

/** "Table 2" or "Figure 1" for each part that is one. A table exported alone has no number. */
export function partLabels({ title, parts }: Manuscript): (string | undefined)[] {
  const counts = { table: 0, figure: 0 };
  return parts.map(({ kind }) => {
    if (!title && parts.length === 1) return undefined;
    return kind === 'table' ? `Table ${++counts.table}` : kind === 'figure' ? `Figure ${++counts.figure}` : undefined;
  });
}

export const figureCaption = ({ group, title, caption }: Figure): string =>
  [
    [group, title]
      .filter(Boolean)
      .join(': ')
      .replace(/(?<![.?!])$/, '.'),
    caption,
  ]
    .filter(Boolean)
    .join(' ');

export const tablesAlone = (tables: readonly TableModel[], options?: LatexOptions): Manuscript => ({
  title: '',
  parts: tables.map((table) => ({ kind: 'table', table, options })),
  citations: [],
});

/** Page sizes in points, and the margin that leaves 6.5 inches of text on either. */
export const pageOf = ({ paper }: Manuscript): { width: number; height: number; margin: number } =>
  paper === 'letter' ? { width: 612, height: 792, margin: 72 } : { width: 595.3, height: 841.9, margin: 63.65 };

export const isLandscape = (part: Part | undefined): boolean => part?.kind === 'table' && !!part.options?.landscape;

/** The parts, followed by the reference list. */
export const withReferences = ({ parts, citations }: Manuscript): readonly Part[] =>
  citations.length === 0
    ? parts
    : [
        ...parts,
        { kind: 'heading', text: 'References' },
        ...citations.map((citation): Part => ({ kind: 'paragraph', text: reference(citation) })),
      ];
