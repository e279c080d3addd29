import type { Figure } from '../../engine/contract/figure';
import type { FigureSettings } from './figure-settings';
import type { LatexOptions } from './formats/latex';
import type { TableModel } from './table';

/** A table or a figure that some item of the project offers. Its id is stable, and unique in its item. */
export type Exhibit =
  | { readonly id: string; readonly table: TableModel; readonly options?: LatexOptions }
  | { readonly id: string; readonly figure: Figure };

export const exhibitTitle = (exhibit: Exhibit): string =>
  'table' in exhibit ? exhibit.table.title : [exhibit.figure.group, exhibit.figure.title].filter(Boolean).join(': ');

/** Figures and tables as exhibits. `prefix` keeps apart those of one item's several screens. */
export const exhibitsOf = (figures: readonly Figure[], tables: readonly TableModel[], prefix = ''): Exhibit[] => [
  ...figures.map((figure) => ({ id: `figure:${prefix}${figure.id}`, figure })),
  ...tables.map((table) => ({ id: `table:${prefix}${table.id}`, table })),
];

export interface ExhibitBlock {
  readonly kind: 'exhibit';
  readonly item: string;
  readonly exhibit: string;
  /** In place of the exhibit's own title and caption. */
  readonly caption?: string;
  readonly settings?: FigureSettings;
}

export interface MethodsBlock {
  readonly kind: 'methods';
  readonly analyses: readonly string[];
  /** Null has the text drafted from the analyses as they stand. */
  readonly text: string | null;
}

export type Block = { readonly kind: 'heading' | 'text'; readonly text: string } | ExhibitBlock | MethodsBlock;

/** A report as it is saved. It names what it shows, so it follows its analyses. */
export interface ReportLayout {
  /** The report's name stands in for an empty title. */
  readonly title: string;
  readonly author: string;
  readonly paper: 'a4' | 'letter';
  readonly greyscale: boolean;
  readonly blocks: readonly Block[];
}

/** The settings that a linked folder starts with. */
export const newLink = {
  tableFormat: 'latex',
  figureFormat: 'pdf',
  figures: {},
  omitted: [],
  numbers: [],
  automatic: false,
} as const;
