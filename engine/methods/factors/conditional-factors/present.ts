import type { Figure, Mark } from '../../../contract/figure';
import type { Presentation, SavedColumn } from '../../../contract/result';
import { counted, percent } from '../../../contract/wording';
import { columnOf, toColumns } from '../../../numerics/matrix';
import { mean, quantileOfSorted, range, sorted } from '../../../numerics/vector';
import { countTicks, factorColumns, factorPathFigures, loadingFigures, screeFigure } from '../figures';
import { fitCells } from './cells';
import { addFactorInPlace } from './extraction';
import type { Options } from './options';
import { coefficient, type Study } from './tables';

export const measureLabels = { total: 'Total', timeSeries: 'Mean over units', crossSection: 'Mean over periods' };

/** Plots of more factors than this are left to the tables. */
const MOST_PLOTTED = 8;

function tuningFigure({ tuning }: Study): Figure[] {
  if (!tuning) return [];
  const order = range(tuning.grid.length).sort((a, b) => tuning.grid[a] - tuning.grid[b]);
  const [x, y] = [tuning.grid, tuning.errors].map((values) => order.map((j) => values[j]));
  const marks: Mark[] = [
    { kind: 'rule', x: tuning.penalty, label: 'Chosen' },
    { kind: 'line', tone: 'accent', dots: true, x, y },
  ];
  const axes = { x: { label: 'Penalty', log: x[0] > 0 }, y: { label: 'Mean squared error on held-out cells' } };
  return [{ id: 'cross-validation', title: 'Cross-validation', ...axes, marks }];
}

function fitFigure({ fitByRank, factors }: Study): Figure {
  const x = range(fitByRank.length);
  const lines = Object.entries(measureLabels).map(([measure, name], tone): Mark => {
    const y = fitByRank.map((row) => row[measure as keyof typeof measureLabels] ?? null);
    return { kind: 'line', name, tone, dots: true, x, y };
  });
  return {
    id: 'fit',
    title: 'Fit against the number of factors',
    x: { label: 'Number of factors', ticks: countTicks(x) },
    y: { label: 'In-sample R²' },
    marks: [{ kind: 'rule', x: factors.cols, label: 'Used' }, ...lines],
  };
}

const partName = (k: number): string => (k === 0 ? 'Pricing error' : `Loading on factor ${k}`);

const acrossUnits = (study: Study, term: number, k: number): number[] =>
  range(term < study.cells.own ? study.cells.units : 1).map((unit) => coefficient(study, unit, term, k));

/** Bars, or the spread where units have coefficients of their own. */
function coefficientFigure(study: Study, k: number): Figure {
  const y = range(study.terms.length);
  const spreads = y.map((term) => sorted(acrossUnits(study, term, k)));
  const [lower, x, upper] = [0.1, 0.5, 0.9].map((share) => spreads.map((values) => quantileOfSorted(values, share)));
  const style = { tone: 'accent', horizontal: true, x, y } as const;
  const differ = study.cells.own > 0;
  return {
    id: `coefficients-${k}`,
    title: partName(k),
    group: differ ? 'Coefficients: median, and 10th to 90th percentile over units' : 'Coefficients',
    x: { label: 'Coefficient' },
    y: { label: '', categories: study.terms },
    marks: [
      { kind: 'rule', x: 0 },
      differ ? { kind: 'intervals', ...style, lower, upper } : { kind: 'bars', ...style },
    ],
  };
}

/** A spline's coefficients are its heights at the knots, from zero at the lowest value. */
const curveFigures = (study: Study, parts: number[], pieces: number): Figure[] =>
  study.variables.map(({ name, limits: [low, high] }, v) => ({
    id: `curve-${v + 1}`,
    title: name,
    group: study.cells.own > 1 ? 'Curves, averaged over units' : 'Curves',
    x: { label: name },
    y: { label: 'Change from the lowest value' },
    marks: parts.map((k) => ({
      kind: 'line',
      name: partName(k),
      tone: k,
      x: range(pieces + 1).map((j) => low + (j * (high - low)) / pieces),
      y: range(pieces + 1).map((j) => j && mean(acrossUnits(study, v * pieces + j, k))),
    })),
  }));

function rowColumns({ cells, unit, time, outcomeName, a, b, factors, alpha, forecast }: Study): SavedColumn[] {
  const saved = (name: string, label: string, byCell: Float64Array): SavedColumn => {
    const values = new Array<number | null>(unit.count * time.count).fill(null);
    for (let t = 0; t < time.count; t++) {
      for (let cell = cells.starts[t]; cell < cells.starts[t + 1]; cell++) {
        if (!Number.isNaN(byCell[cell])) values[cells.unitOf[cell] * time.count + t] = byCell[cell];
      }
    }
    return { name, label, units: unit.labels, periods: time.labels, values };
  };
  const errors = fitCells(cells, a);
  const exposures = toColumns(b).map((column) => fitCells(cells, column));
  const fitted = errors.slice();
  exposures.forEach((exposure, k) => addFactorInPlace(cells, fitted, exposure, columnOf(factors, k)));
  return [
    saved(`${outcomeName}_fitted`, `Fitted ${outcomeName}`, fitted),
    ...(forecast ? [saved(`${outcomeName}_forecast`, `Forecast of ${outcomeName}`, forecast.fits)] : []),
    ...(alpha ? [saved('alpha', partName(0), errors)] : []),
    ...exposures.slice(0, 2 * MOST_PLOTTED).map((exposure, k) => saved(`beta${k + 1}`, partName(k + 1), exposure)),
  ];
}

function headline({ factors: { cols: count }, alpha, fitByRank, outcomeName, forecast }: Study): string {
  const inSample = `${percent(fitByRank[count].total ?? 0)} of the sum of squares of ${outcomeName}`;
  const predicted = forecast?.measures.total;
  const outside = predicted === undefined ? '' : `; out of sample the R² is ${percent(predicted)}`;
  return `A model with ${counted(count, 'factor')}${alpha ? ' and pricing errors' : ''} explains ${inSample}${outside}.`;
}

export function present(study: Study, { basis, knots, maxFactors }: Options): Presentation {
  const { factors, threshold, time } = study;
  const parts = range(Math.min(factors.cols, MOST_PLOTTED) + 1).filter((k) => k > 0 || study.alpha);
  const eigenvalues = study.eigenvalues.subarray(0, Math.max(maxFactors, factors.cols + 1));
  const coefficients =
    study.cells.model === 'classical'
      ? loadingFigures(study.unit, study.b).slice(0, MOST_PLOTTED)
      : basis === 'spline'
        ? curveFigures(study, parts, knots + 1)
        : parts.map((k) => coefficientFigure(study, k));
  return {
    headline: headline(study),
    figures: [
      screeFigure({ eigenvalues, factors: factors.cols, threshold }),
      ...coefficients,
      ...factorPathFigures(time, factors).slice(0, MOST_PLOTTED),
      ...tuningFigure(study),
      fitFigure(study),
    ],
    savedColumns: [...rowColumns(study), ...factorColumns(time, factors)],
  };
}
