import type { Panel } from '../../engine/contract/dashboard';
import type { MethodInfo } from '../../engine/contract/method';
import type { Result } from '../../engine/contract/result';
import type { Spec } from '../../engine/contract/spec';

/** An analysis as tables and reports see it. */
export interface Entry {
  readonly id: string;
  readonly name: string;
  readonly method: MethodInfo;
  readonly spec: Spec;
  /** Absent when the analysis has no result that matches its specification and data. */
  readonly result?: Result;
  /** In a sensitivity table, the check that it shows; absent until that is computed. */
  readonly panel?: Panel;
}

export const beneathChoices = {
  se: 'Standard errors',
  interval: 'Confidence intervals',
  t: 't statistics',
  p: 'p-values',
  none: 'Nothing',
} as const;

/** The sensitivity panels that can be set side by side, by their ids. */
export const checkChoices = {
  trends: 'Sensitivity to parallel trends',
  inference: 'Sensitivity to the inference procedure',
  estimators: 'Sensitivity to the estimator',
  influence: 'Sensitivity to leaving one out',
  placebos: 'Placebos in time',
} as const;

export type CheckSource = keyof typeof checkChoices;

export const isCheck = (source: string): source is CheckSource => Object.hasOwn(checkChoices, source);

export const sourceChoices = {
  estimates: 'Effects and coefficients',
  event: 'Event study',
  cohort: 'Effects by cohort',
  calendar: 'Effects by period',
  ...checkChoices,
} as const;

export const footerChoices = {
  outcome: 'Outcome',
  method: 'Estimator',
  fixedEffects: 'Fixed effects',
  controls: 'Controls',
  observations: 'Observations',
  units: 'Units',
  periods: 'Periods',
  clusters: 'Clusters',
  fit: 'R²',
  pretest: 'Pre-trend test (p)',
} as const;

export type FooterRow = keyof typeof footerChoices;

export interface LayoutColumn {
  /** The id of an analysis. */
  readonly analysis: string;
  /** In place of the analysis's name. */
  readonly heading?: string;
  /** Neighbours with the same group share a heading above their own. */
  readonly group?: string;
}

/** Panels are stacked and share the first one's column headings. */
export interface LayoutPanel {
  readonly title: string;
  readonly columns: readonly LayoutColumn[];
}

export interface TableStyle {
  readonly beneath: keyof typeof beneathChoices;
  readonly brackets: 'round' | 'square';
  /** One star for each level that p is below. */
  readonly stars: readonly number[];
  /** Decimal places; null chooses them from the standard errors. */
  readonly digits: number | null;
  readonly headings: 'both' | 'numbers' | 'names';
}

/** How several analyses are set side by side. */
export interface TableLayout extends TableStyle {
  readonly title: string;
  readonly panels: readonly LayoutPanel[];
  readonly source: keyof typeof sourceChoices;
  /** Row keys; rows that are not listed follow those that are. */
  readonly order: readonly string[];
  readonly hidden: readonly string[];
  readonly renamed: readonly (readonly [key: string, label: string])[];
  readonly footer: readonly FooterRow[];
  /** Null has the notes written from the results. */
  readonly notes: string | null;
}

const plain: TableStyle = { beneath: 'se', brackets: 'round', stars: [], digits: 3, headings: 'both' };

export const stylePresets: readonly { readonly id: string; readonly label: string; readonly style: TableStyle }[] = [
  {
    id: 'default',
    label: 'Three stars, automatic digits',
    style: { ...plain, stars: [0.1, 0.05, 0.01], digits: null },
  },
  { id: 'aea', label: 'AEA journals, Econometrica: no stars', style: plain },
  { id: 'field', label: 'Economics field journals: 10, 5, 1%', style: { ...plain, stars: [0.1, 0.05, 0.01] } },
  { id: 'finance', label: 'Finance: t statistics', style: { ...plain, beneath: 't', stars: [0.1, 0.05, 0.01] } },
  { id: 'politics', label: 'Political science: one star at 5%', style: { ...plain, stars: [0.05] } },
  { id: 'apa', label: 'APA, sociology: 5, 1, 0.1%', style: { ...plain, stars: [0.05, 0.01, 0.001], digits: 2 } },
  { id: 'medical', label: 'Health: intervals, no stars', style: { ...plain, beneath: 'interval', brackets: 'square' } },
];

export const defaultLayout = (analyses: readonly string[], title = 'Estimates'): TableLayout => ({
  ...stylePresets[0].style,
  title,
  panels: [{ title: '', columns: analyses.map((analysis) => ({ analysis })) }],
  source: 'estimates',
  order: [],
  hidden: [],
  renamed: [],
  footer: ['fixedEffects', 'controls', 'observations', 'clusters', 'fit', 'pretest'],
  notes: null,
});

/** Robust intervals and estimates without one part of the data have no test, so nothing goes beneath or beside them. */
export const hasTests = ({ source }: TableLayout): boolean => source !== 'trends' && source !== 'influence';

/** The rows that the user placed, and then the rest. */
export const inOrder = (keys: readonly string[], { order }: TableLayout): string[] => [
  ...new Set([...order.filter((key) => keys.includes(key)), ...keys]),
];
