import type { Axis, Figure, Mark } from '../../contract/figure';
import { intervalMark } from '../../contract/figures';
import type { Row, SavedColumn } from '../../contract/result';
import { range } from '../../numerics/vector';
import type { Panel } from '../../panel/panel-index';
import { cellMapFigure, countTicks, factorColumns, factorPathFigures, loadingColumns } from '../factors/figures';
import { loadingFigures, screeFigure } from '../factors/figures';
import type { Matrix } from '../../numerics/matrix';
import type { FactorCount } from './factor-count';
import type { LowRank } from './structure';

export const countAxis = (label: string, counts: readonly number[]): Axis => ({ label, ticks: countTicks(counts) });

const TONES = ['accent', 'contrast', 'muted', 'ink'] as const;

/** Each term's estimate under several estimators, the reported one first. A version may lack a term. */
export function comparisonFigure(versions: Readonly<Record<string, readonly Row[] | undefined>>): Figure {
  const shown = Object.entries(versions).flatMap(([name, rows]) => (rows?.length ? [{ name, rows }] : []));
  const terms = shown[0].rows.map(({ term }) => term);
  const marks = shown.map(({ name, rows }, place): Mark => {
    const offset = 0.18 * (place - (shown.length - 1) / 2);
    const positions = rows.map(({ term }) => terms.indexOf(term) + offset);
    return intervalMark(rows, positions, {
      name: shown.length > 1 ? name : undefined,
      tone: TONES[place],
      horizontal: true,
    });
  });
  return {
    id: 'coefficients',
    title: 'Coefficients',
    x: { label: 'Estimate' },
    y: { label: '', categories: shown[0].rows.map(({ term, label }) => label ?? term) },
    marks: [{ kind: 'rule', x: 0 }, ...marks],
  };
}

/** One term's estimate as a choice varies. */
export const pathFigure = (
  heading: Pick<Figure, 'id' | 'title' | 'group'>,
  x: Axis,
  places: readonly number[],
  rows: readonly Row[],
): Figure => ({
  ...heading,
  x,
  y: { label: 'Estimate' },
  marks: [intervalMark(rows, places, { tone: 'accent' })],
});

export function ruleFigures(count: FactorCount | undefined, factors: number): Figure[] {
  if (!count) return [];
  const choices = Object.fromEntries(
    Object.entries(count.choices).map(([rule, chosen]) => [rule.toUpperCase(), chosen]),
  );
  const caption = 'Vertical lines mark the choice of each rule. The threshold is the most that shuffled data reach.';
  const [eigenvalues, threshold] = [count.eigenvalues.map(Math.sqrt), count.thresholds?.map(Math.sqrt)];
  return [screeFigure({ eigenvalues, threshold, factors, choices, caption, valueLabel: 'Singular value' })];
}

export const unitsOf = ({ unit }: Panel): { name: string; labels: string[] } => ({
  name: unit.name,
  labels: range(unit.count).map((code) => unit.display(code)),
});

export const factorFigures = (panel: Panel, { factors, loadings }: LowRank): Figure[] => [
  ...factorPathFigures(panel.time, factors),
  ...loadingFigures(unitsOf(panel), loadings),
];

export const holeFigures = (panel: Panel, { cols, data }: Matrix): Figure[] =>
  panel.balanced ? [] : [cellMapFigure(unitsOf(panel), panel.time, (i, t) => 1 - data[i * cols + t])];

export const savedFactors = ({ unit, time }: Panel, { factors, loadings }: LowRank): SavedColumn[] => [
  ...factorColumns(time, factors),
  ...loadingColumns(unit, loadings),
];
