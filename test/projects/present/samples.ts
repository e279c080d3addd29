import type { Figure } from '../../../engine/contract/figure';
import { eventStudyFigure, forestFigure, histogramMark, intervalMark } from '../../../engine/contract/figures';
import type { MethodInfo } from '../../../engine/contract/method';
import type { Result, Row } from '../../../engine/contract/result';
import { estimateRow } from '../../../engine/inference/rows';
import { comparisonTable } from '../../../projects/present/comparison';
import { defaultLayout, type Entry } from '../../../projects/present/layout';
import type { Manuscript } from '../../../projects/present/manuscript';
import { methodsParagraphs } from '../../../projects/present/methods-paragraph';
import { resultTables } from '../../../projects/present/result-tables';

/** Every character that some format treats as markup. */
export const SPECIALS = 'a_b 5% R&D #1 $x \\n {b} ~ ^ <i>';
export const ACCENTED = 'Łódź São Việt Σσ';
export const OTHER_SCRIPTS = 'Москва שלום עולם مرحبا بالعالم 北京';

const wave = (seed: number) => Math.sin(12.9898 * seed * seed + seed);
const range = (count: number, from = 0) => Array.from({ length: count }, (_, i) => i + from);

const eventRows = (shift: number): Row[] =>
  range(10, -5).map((time) => {
    if (time === -1) return { term: '-1', estimate: 0, reference: true };
    const row = estimateRow(
      String(time),
      (time < 0 ? 0 : -0.02 * (time + 1)) + 0.008 * wave(time + shift),
      0.012,
      0.95,
    );
    return { ...row, bandLower: row.estimate - 0.034, bandUpper: row.estimate + 0.034 };
  });

const years = range(31, 1970);
const time = { label: 'Year', ticks: years.map((value) => ({ value, label: String(value) })) };
const path = (seed: number) =>
  years.map((_, t) => 120 + 25 * wave(seed) - (1.5 + wave(seed + 0.5)) * t + 2 * wave(seed + t));

export const figures: Figure[] = [
  eventStudyFigure(eventRows(0), 'Log employment'),
  {
    id: 'estimators',
    title: 'Three estimators',
    x: { label: 'Periods since treatment' },
    y: { label: 'Effect' },
    marks: [
      { kind: 'rule', y: 0 },
      ...['Callaway and Sant’Anna', 'Imputation', SPECIALS].map((name, i) =>
        intervalMark(
          eventRows(i).map(({ bandLower: _, ...row }) => row),
          range(10, -5),
          { name },
        ),
      ),
    ],
  },
  forestFigure(
    { id: 'forest', title: 'Open ends and long names' },
    [
      estimateRow(SPECIALS, 0.4, 0.1, 0.95),
      {
        term: 'Anderson-Rubin, with a name so long that it cannot possibly fit beside the plot',
        estimate: 0.5,
        lower: 0.1,
        upper: 'Inf',
      },
      estimateRow(ACCENTED, 0.2, 0.2, 0.95),
      estimateRow(OTHER_SCRIPTS, 0.3, 0.1, 0.95),
    ],
    'Estimate {a|b} {value}',
  ),
  {
    id: 'paths',
    title: 'Paths',
    x: time,
    y: { label: 'Packs per head' },
    marks: [
      ...range(38).map((unit) => ({ kind: 'line', faint: true, name: 'Donors', x: years, y: path(unit + 2) }) as const),
      {
        kind: 'band',
        name: '95% band',
        tone: 'contrast',
        x: years,
        lower: path(1).map((y) => y - 6),
        upper: path(1).map((y) => y + 6),
      },
      { kind: 'line', name: 'Synthetic', tone: 'contrast', dashed: true, x: years, y: path(1) },
      {
        kind: 'line',
        name: 'Observed',
        tone: 'accent',
        x: years,
        y: path(1).map((y, t) => y - 2 * Math.max(0, t - 18)),
      },
      { kind: 'rule', x: 1988.5, label: 'Treatment' },
    ],
  },
  {
    id: 'histogram',
    title: 'Placebos',
    x: { label: 'Placebo estimate' },
    y: { label: 'Count' },
    marks: [
      histogramMark(
        range(900).map((i) => wave(i) + wave(i + 0.3) + wave(i + 0.7)),
        { tone: 'muted' },
      ),
      { kind: 'rule', x: 2.4, label: 'Actual', tone: 'accent' },
    ],
  },
  {
    id: 'weights',
    title: 'Weights',
    x: { label: '', categories: range(14).map((i) => `State number ${i}`), units: true },
    y: { label: 'Weight' },
    marks: ['Synthetic control', 'Synthetic DiD'].map((name, k) => ({
      kind: 'bars',
      name,
      x: range(14),
      y: range(14).map((i) => 0.3 / (i + 1 + k)),
    })),
  },
  {
    id: 'design',
    title: 'Who is treated when',
    x: { label: 'Year', categories: years.map(String) },
    y: { label: 'County', categories: range(500).map((i) => `County ${i}`) },
    marks: [
      {
        kind: 'heatmap',
        classes: ['Untreated', 'Treated'],
        values: range(500).map((i) => years.map((_, t) => Number(t > 5 + 4 * Math.floor(i / 50)))),
      },
    ],
  },
  {
    id: 'tuning',
    title: 'Cross-validation',
    x: { label: 'Penalty', log: true },
    y: { label: 'Error' },
    marks: [
      {
        kind: 'line',
        dots: true,
        x: range(12).map((i) => 2 ** i / 1000),
        y: range(12).map((i) => 1 + (i - 6) ** 2 / 900),
      },
      { kind: 'points', emphasis: true, name: 'Chosen', tone: 'contrast', x: [0.064], y: [1] },
    ],
  },
  {
    id: 'surface',
    title: 'Correlations',
    x: { label: '', categories: range(8).map((i) => `F${i}`) },
    y: { label: '', categories: range(6).map((i) => `Series ${i}`) },
    marks: [{ kind: 'heatmap', values: range(6).map((i) => range(8).map((j) => (i === j ? null : wave(8 * i + j)))) }],
  },
];

export const crowdedFigures = (count: number): Figure[] => [
  {
    id: 'lines',
    title: 'Many lines',
    x: time,
    y: { label: 'Outcome' },
    marks: range(count).map((unit) => ({ kind: 'line', name: `Unit ${unit}`, faint: true, x: years, y: path(unit) })),
  },
  forestFigure(
    { id: 'units', title: 'Many units' },
    range(count).map((i) => estimateRow(`Unit ${i}`, i / count + wave(i) / 20, 0.1, 0.95)),
    'Effect',
  ),
];

export const method = {
  id: 'sample',
  title: 'Linear regression',
  family: 'regression',
  citations: [
    {
      key: 'liang1986',
      authors: ['Liang, Kung-Yee', 'Zeger, Scott L.'],
      year: 1986,
      title: 'Longitudinal data analysis using generalized linear models',
      journal: 'Biometrika',
    },
  ],
  roles: {},
  options: {},
  tables: {
    coefficients: { title: 'Coefficients', term: 'Variable' },
    event: { title: 'Event study', term: 'Period' },
    tests: { title: 'Tests', term: 'Test', terms: { pretrend: 'Leads are zero' } },
  },
} as unknown as MethodInfo;

export function entry(id: string, terms: readonly string[], changes: Partial<Result> = {}): Entry & { result: Result } {
  const result: Result = {
    method: 'sample',
    level: 0.95,
    tables: {
      coefficients: terms.map((term, i) =>
        estimateRow(term, [-0.0412, 12.5, -0.00001, 0.3][i % 4], [0.0123, 5.5, 0.02, 0.17][i % 4], 0.95, 28),
      ),
      event: eventRows(id.length),
      tests: [{ term: 'pretrend', statistic: 1.5, df1: 4, df2: 27.46, p: 0.23 }],
    },
    scalars: { observations: 2500, clusters: 29 },
    inference: 'CR2 standard errors, by state',
    fixedEffects: ['county'],
    warnings: [],
    conventions: [],
    dropped: [],
    columnLabels: { lemp: 'Log employment', lpop: 'Log population' },
    ...changes,
  };
  return {
    id,
    name: `Model ${id}`,
    method,
    spec: { method: 'sample', columns: { outcome: 'lemp', covariates: terms } },
    result,
  };
}

/** A report with everything that is hard to set: markup characters, panels, and long, wide and turned tables. */
export function sampleReport(): Manuscript {
  const entries = [entry('a', ['treat', 'lpop']), entry('bb', ['treat', SPECIALS, ACCENTED, '[Я]'])];
  const columns = entries.map(({ id }) => ({ analysis: id, group: 'R&D' }));
  const panels = ['All', 'Rural'].map((title) => ({ title, columns }));
  const many = range(16).map((i) => entry(String(i), ['treat', 'lpop']));
  const long = entry(
    'long',
    range(90).map((i) => `Row ${i}`),
  );
  return {
    title: `Report on ${ACCENTED}`,
    author: 'R&D',
    parts: [
      { kind: 'heading', text: 'Methods_1' },
      { kind: 'paragraph', text: SPECIALS },
      { kind: 'paragraph', text: methodsParagraphs(entries.slice(0, 1)) },
      { kind: 'heading', text: 'Results' },
      { kind: 'table', table: comparisonTable(entries, { ...defaultLayout([]), panels }) },
      { kind: 'figure', figure: figures[0], settings: {} },
      { kind: 'figure', figure: figures[1], settings: { greyscale: true, width: 5 } },
      { kind: 'table', table: comparisonTable(many) },
      { kind: 'table', table: comparisonTable(many.slice(0, 9)), options: { landscape: true } },
      { kind: 'table', table: resultTables(long.result, method)[0] },
    ],
    citations: method.citations,
  };
}
