import type { Figure, Mark } from '../../contract/figure';
import { histogramMark, periodAxis } from '../../contract/figures';
import type { SavedColumn } from '../../contract/result';
import { columnOf, type Matrix } from '../../numerics/matrix';
import { range, thinned } from '../../numerics/vector';

// The plots and saved columns of every factor model. Factors are periods x r, and loadings units x r.

export type Periods = Parameters<typeof periodAxis>[0];
export interface Units {
  readonly name: string;
  readonly labels: readonly string[];
}

export const countTicks = (counts: readonly number[]): { value: number; label: string }[] =>
  counts.map((value) => ({ value, label: String(value) }));

/** A labelled vertical line at each number of factors that some rule chose. `choices` is keyed by the names to show. */
export function choiceMarks(choices: Readonly<Record<string, number | undefined>>): Mark[] {
  const counts = [...new Set(Object.values(choices))].filter((count) => count !== undefined).sort((a, b) => a - b);
  return counts.map((count) => {
    const names = Object.keys(choices).filter((name) => choices[name] === count);
    return { kind: 'rule', x: count, label: names.join(', ') };
  });
}

export const CHOICES_CAPTION = 'Vertical lines mark the number that each rule chooses.';

export interface Scree {
  readonly eigenvalues: ArrayLike<number>;
  /** The number of factors used. */
  readonly factors: number;
  readonly choices?: Readonly<Record<string, number | undefined>>;
  /** One bar for all eigenvalues, or one for each. */
  readonly threshold?: number | ArrayLike<number>;
  readonly valueLabel?: string;
  readonly caption?: string;
}

export function screeFigure({ eigenvalues, factors, choices = {}, threshold, valueLabel, caption }: Scree): Figure {
  const y = Array.from(eigenvalues);
  const x = y.map((_, k) => k + 1);
  const marks: Mark[] = [...choiceMarks(choices), { kind: 'line', x, y, tone: 'muted', dots: true }];
  if (factors > 0) {
    const used = { x: x.slice(0, factors), y: y.slice(0, factors) };
    marks.push({ kind: 'points', name: 'Factors used', tone: 'accent', emphasis: true, ...used });
  }
  if (threshold !== undefined) {
    const bars = x.map((_, k) => (typeof threshold === 'number' ? threshold : (threshold[k] ?? null)));
    marks.push({ kind: 'line', name: 'Threshold', tone: 'contrast', dashed: true, x, y: bars });
  }
  return {
    id: 'scree',
    title: 'Scree plot',
    caption: caption ?? (Object.keys(choices).length ? CHOICES_CAPTION : undefined),
    x: { label: 'Factor', ticks: countTicks(Object.values(choices).includes(0) ? [0, ...x] : x) },
    y: { label: valueLabel ?? 'Eigenvalue' },
    marks,
  };
}

/** One small plot a factor. `margins` holds the half-widths of the bands. */
export const factorPathFigures = (time: Periods, factors: Matrix, margins?: Matrix): Figure[] =>
  range(factors.cols).map((k) => {
    const x = Array.from(time.values);
    const y = Array.from(columnOf(factors, k));
    const marks: Mark[] = [{ kind: 'rule', y: 0 }];
    if (margins) {
      const edge = (sign: number): number[] => y.map((value, t) => value + sign * margins.data[t * margins.cols + k]);
      marks.push({ kind: 'band', tone: 'accent', x, lower: edge(-1), upper: edge(1) });
    }
    marks.push({ kind: 'line', tone: 'accent', x, y });
    const axes = { x: periodAxis(time), y: { label: `Factor ${k + 1}` } };
    return { id: `factor-${k + 1}`, title: `Factor ${k + 1}`, group: 'Factors', ...axes, marks };
  });

const MOST_NAMED_UNITS = 25;

/** One small plot a factor: a bar for each of a few units, or a histogram of many. */
export const loadingFigures = (unit: Units, loadings: Matrix): Figure[] =>
  range(loadings.cols).map((k) => {
    const heading = { id: `loadings-${k + 1}`, title: `Loadings on factor ${k + 1}`, group: 'Loadings' };
    const values = Array.from(columnOf(loadings, k));
    const named = values.length <= MOST_NAMED_UNITS;
    const bars: Mark = named
      ? { kind: 'bars', tone: 'accent', horizontal: true, x: values, y: [...values.keys()] }
      : histogramMark(values, { tone: 'accent', bins: Math.min(40, Math.ceil(2 * Math.sqrt(values.length))) });
    const y = named ? { label: unit.name, categories: unit.labels } : { label: 'Units' };
    return { ...heading, x: { label: 'Loading' }, y, marks: [{ kind: 'rule', x: 0 }, bars] };
  });

const MOST_MAP_ROWS = 150;

/** Which class each cell falls in, by default observed or missing. A large panel shows evenly spaced units. */
export function cellMapFigure(
  unit: Units,
  time: Periods,
  classOf: (unit: number, period: number) => number,
  { title = 'Missing cells', classes = ['Observed', 'Missing'] as readonly string[] } = {},
): Figure {
  const every = Math.ceil(unit.labels.length / MOST_MAP_ROWS);
  const shown = thinned(range(unit.labels.length), MOST_MAP_ROWS);
  return {
    id: 'cell-map',
    title,
    caption: every > 1 ? `One unit in every ${every} is shown.` : undefined,
    x: { label: time.name, categories: time.labels },
    y: { label: unit.name, categories: shown.map((i) => unit.labels[i]) },
    marks: [{ kind: 'heatmap', classes, values: shown.map((i) => time.labels.map((_, t) => classOf(i, t))) }],
  };
}

export const factorColumns = (time: Periods, factors: Matrix): SavedColumn[] =>
  range(factors.cols).map((k) => ({
    name: `factor${k + 1}`,
    label: `Factor ${k + 1}`,
    periods: time.labels,
    values: Array.from(columnOf(factors, k)),
  }));

export const loadingColumns = (unit: Units, loadings: Matrix): SavedColumn[] =>
  range(loadings.cols).map((k) => ({
    name: `loading${k + 1}`,
    label: `Loading on factor ${k + 1}`,
    units: unit.labels,
    values: Array.from(columnOf(loadings, k)),
  }));
