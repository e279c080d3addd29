import type { Figure, Mark } from '../../../contract/figure';
import type { Presentation } from '../../../contract/result';
import { rounded } from '../../../contract/wording';
import { type EstimateRow, estimateRow } from '../../../inference/rows';
import { entry, submatrix, toRows } from '../../../numerics/matrix';
import { range, thinned } from '../../../numerics/vector';
import type { Panel } from '../../../panel/panel-index';
import type { FactorCount } from '../factor-count';
import { comparisonFigure, factorFigures, pathFigure, ruleFigures, savedFactors } from '../figures';
import type { LowRank } from '../structure';
import { slopeHeadline } from '../wording';
import { type Design, type Projected, shiftsFor, variancesFor } from './correction';
import { correlationsOf } from './distances';
import type { Weighting } from './weighting';

interface Shown {
  readonly panel: Panel;
  readonly design: Design;
  /** At the least squares slopes. */
  readonly first: Projected;
  readonly weighting: Weighting;
  readonly coefficients: readonly EstimateRow[];
  readonly uncorrected: readonly EstimateRow[];
  readonly count: FactorCount | undefined;
  readonly lowRank: LowRank;
  readonly level: number;
}

function correlationFigure({ panel: { unit }, first }: Shown): Figure {
  const shown = thinned(range(unit.count), 100);
  const axis = { label: unit.name, categories: shown.map((i) => unit.display(i)) };
  const rows = toRows(correlationsOf(submatrix(first.fit.residuals, shown)));
  return {
    id: 'residual-correlations',
    title: 'Correlation of residuals between units',
    caption: shown.length < unit.count ? `${shown.length} evenly spaced units are shown.` : undefined,
    x: axis,
    y: axis,
    marks: [{ kind: 'heatmap', values: rows.map((row, i) => row.map((value, k) => (i === k ? null : value))) }],
  };
}

function searchFigures({ weighting: { trials, best, chosen }, level }: Shown): Figure[] {
  if (!best) return [];
  // The side with a choice goes along the axis, and the other gets a line for each of its values.
  const varies = chosen.variance && trials.some(({ variance }) => variance !== best.variance);
  const [along, across] = varies ? (['variance', 'bias'] as const) : (['bias', 'variance'] as const);
  const values = chosen[across] ? [...new Set(trials.map((trial) => trial[across]))] : [best[across]];
  const lines = values.map((value, place): Mark => {
    const some = trials.filter((trial) => trial[across] === value);
    const name = values.length > 1 ? `Bias bandwidth ${rounded(value)}` : undefined;
    return {
      kind: 'line',
      name,
      tone: place,
      dots: true,
      x: some.map((trial) => trial[along]),
      y: some.map(({ rejection }) => rejection),
    };
  });
  const marks: Mark[] = [
    { kind: 'rule', y: 1 - level, label: 'Nominal level' },
    ...lines,
    {
      kind: 'points',
      name: 'Chosen',
      tone: 'ink',
      emphasis: true,
      hollow: true,
      x: [best[along]],
      y: [best.rejection],
    },
  ];
  const caption =
    'How often the bootstrap rejects a true null. The rates are simulated, so the choice can change with the seed.';
  return [
    {
      id: 'bandwidth-search',
      title: 'Bandwidth search',
      caption,
      x: { label: varies ? 'Variance bandwidth' : 'Bias bandwidth' },
      y: { label: 'Rejection rate' },
      marks,
    },
  ];
}

function bandwidthFigures({ design, first, weighting: { around, chosen }, level }: Shown): Figure[] {
  if (!around || !(chosen.bias || chosen.variance) || chosen.pairs.first.length > 1e6) return [];
  const { bandwidths, candidates } = around();
  const [shifts, variances] = [shiftsFor(design, first, candidates), variancesFor(design, first, candidates)];
  return design.names.map((title, k) => {
    const rows = bandwidths.map((_, place) => {
      const variance = entry((variances[place] ?? variances[0]).covariance, k, k);
      return estimateRow(title, first.fit.slopes[k] + (shifts[place] ?? shifts[0])[k], Math.sqrt(variance), level);
    });
    return pathFigure(
      { id: `by-bandwidth-${k + 1}`, title: `${title}, by bandwidth`, group: 'Estimates by bandwidth' },
      { label: 'Both bandwidths' },
      bandwidths,
      rows,
    );
  });
}

export function present(shown: Shown): Presentation {
  const { panel, coefficients, uncorrected, count, lowRank, level } = shown;
  const factors = lowRank.factors.cols;
  return {
    headline: `${slopeHeadline(factors, coefficients[0], level)}; plain least squares gives ${rounded(uncorrected[0].estimate)}.`,
    figures: [
      comparisonFigure({ Reported: coefficients, 'Least squares, ignoring dependence': uncorrected }),
      ...searchFigures(shown),
      ...bandwidthFigures(shown),
      correlationFigure(shown),
      ...ruleFigures(count, factors),
      ...factorFigures(panel, lowRank),
    ],
    savedColumns: savedFactors(panel, lowRank),
  };
}
