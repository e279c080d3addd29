import type { Figure } from '../../../contract/figure';
import type { Presentation, SavedColumn } from '../../../contract/result';
import type { EstimateRow } from '../../../inference/rows';
import { entry, type Matrix } from '../../../numerics/matrix';
import { range, thinned } from '../../../numerics/vector';
import { screeFigure } from '../../factors/figures';
import type { Point } from '../descent';
import { comparisonFigure, countAxis, factorFigures, holeFigures, savedFactors } from '../figures';
import { addSlopes } from '../grid';
import { coefficientRows } from '../scores';
import type { LowRank } from '../structure';
import { slopeHeadline } from '../wording';
import { rankThreshold } from './first-step';
import { isBinary, isContinuous, likelihoodOf } from './model';
import type { Sample } from './sample';
import type { Tuned } from './tuning';

interface Shown {
  readonly sample: Sample;
  readonly coefficients: readonly EstimateRow[];
  /** Empty when the coefficients are not corrected. */
  readonly second: readonly EstimateRow[];
  readonly firstStep: readonly EstimateRow[] | undefined;
  /** The fit without factors. */
  readonly plain: Point;
  readonly fit: Point;
  readonly tuned: Tuned | undefined;
  readonly singularValues: readonly number[] | undefined;
  readonly predicted: Matrix;
  readonly lowRank: LowRank;
  readonly level: number;
}

function pathFigures({ path, first }: Tuned): Figure[] {
  if (path.length < 2) return [];
  const x = path.map(({ penalty }) => penalty);
  const curve = (id: string, title: string, y: Figure['y'], values: number[]): Figure => ({
    id,
    title,
    group: 'Choice of the penalty',
    x: { label: 'Penalty', log: true },
    y,
    marks: [
      { kind: 'rule', x: first.penalty, label: 'Chosen' },
      { kind: 'line', tone: 'accent', dots: true, x, y: values },
    ],
  });
  const ranks = path.map(({ rank }) => rank);
  return [
    curve(
      'penalty-criterion',
      'Information criterion',
      { label: 'Criterion' },
      path.map(({ ic }) => ic),
    ),
    curve('penalty-rank', 'Number of factors', countAxis('Factors', range(Math.max(...ranks) + 1)), ranks),
  ];
}

function residualFigure({ sample: { cells, panel }, plain }: Shown): Figure {
  const { y, observed } = cells;
  const { predicted } = likelihoodOf(cells).inform(plain.slopes, plain.component, false);
  const [units, periods] = [thinned(range(y.rows), 120), thinned(range(y.cols), 200)];
  const values = units.map((i) =>
    periods.map((t) => (entry(observed, i, t) ? entry(y, i, t) - entry(predicted, i, t) : null)),
  );
  return {
    id: 'benchmark-residuals',
    title: 'Residuals of the model without factors',
    caption: `Stripes and blocks are the mark of common factors.${units.length * periods.length < y.data.length ? ' Evenly spaced cells are shown.' : ''}`,
    x: { label: panel.time.name, categories: periods.map((t) => panel.time.labels[t]) },
    y: { label: panel.unit.name, categories: units.map((i) => panel.unit.display(i)) },
    marks: [{ kind: 'heatmap', values }],
  };
}

function fittedColumns({ sample: { cells, panel }, fit, predicted }: Shown): SavedColumn[] {
  const column = (name: string, label: string, { data }: Matrix): SavedColumn => ({
    name,
    label,
    units: panel.unit.labels,
    periods: panel.time.labels,
    values: Array.from(data, (value, cell) => (cells.observed.data[cell] ? value : null)),
  });
  const index = column('fitted_index', 'Fitted index', addSlopes(fit.component, cells.x, fit.slopes));
  if (isContinuous(cells.family.name)) return [index];
  const kind = isBinary(cells.family.name) ? 'probability' : 'mean';
  return [index, column(`fitted_${kind}`, `Fitted ${kind}`, predicted)];
}

export function present(shown: Shown): Presentation {
  const { sample, coefficients, second, firstStep, plain, tuned, singularValues, lowRank, level } = shown;
  const { cells, names, panel } = sample;
  const factors = lowRank.factors.cols;
  const benchmark =
    factors > 0 ? coefficientRows(names, likelihoodOf(cells).reported(plain.slopes), undefined, level) : [];
  const reported = second.length ? 'Bias-corrected' : 'Second step';
  const scree =
    tuned && singularValues
      ? screeFigure({
          eigenvalues: singularValues,
          factors,
          threshold: rankThreshold(cells, tuned.first.penalty),
          valueLabel: 'First-step singular value',
        })
      : undefined;
  return {
    headline: `${slopeHeadline(factors, coefficients[0], level)}.`,
    figures: [
      comparisonFigure({
        [reported]: coefficients,
        Uncorrected: second,
        'First step': firstStep,
        'No factors': benchmark,
      }),
      ...(scree ? [scree] : []),
      ...(tuned ? pathFigures(tuned) : []),
      ...factorFigures(panel, lowRank),
      residualFigure(shown),
      ...holeFigures(panel, cells.observed),
    ],
    savedColumns: [...savedFactors(panel, lowRank), ...fittedColumns(shown)],
  };
}
