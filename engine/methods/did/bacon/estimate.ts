import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { listed, quoted } from '../../../contract/wording';
import { choleskySolve, orderedCholesky } from '../../../numerics/cholesky';
import { type Matrix, matrix } from '../../../numerics/matrix';
import { combineColumns, gramOfColumns } from '../../../numerics/products';
import { difference, dot, gather, groupSums, ones, product, sum, tabulate, variance } from '../../../numerics/vector';
import { createAbsorber } from '../../../panel/absorb';
import { treatmentRole, unitCohorts } from '../../../panel/adoption';
import { rankValues } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { perUnit } from '../../../panel/panel-index';
import { noiseFloor } from '../cells/rounding';
import { crossWith } from '../cells/sample';
import { completePanel, startIndexes } from '../complete-panel';
import { adjustedComparisons, type Comparison, plainComparisons, type TimingGroup, typeLabels } from './decompose';
import { present } from './present';

/** The treatment's residual on the covariates and both effects. */
function treatmentResidual(
  data: Frame,
  treatment: Float64Array,
  weights: Float64Array,
  residualize: (values: Float64Array) => Float64Array,
  notes: Notes,
): { residual: Float64Array; adjusted: boolean } {
  const { names, columns } = data.regressors('covariates');
  const demeaned = residualize(treatment);
  if (names.length === 0) return { residual: demeaned, adjusted: false };
  const covariates = columns.map(residualize);
  const before = columns.map((column) => (variance(column, 0) + 1e-12 * column[0] ** 2) * sum(weights));
  const factor = orderedCholesky(gramOfColumns(covariates, weights), undefined, Float64Array.from(before));
  if (factor.dropped.length) {
    notes.warn(
      `Left out ${listed(factor.dropped.map((place) => quoted(names[place])))}: collinear with the fixed effects or other covariates.`,
    );
  }
  const kept = factor.kept.map((place) => covariates[place]);
  const fitted = combineColumns(kept, choleskySolve(factor, crossWith(kept, product(weights, demeaned))), data.rows);
  const residual = difference(demeaned, fitted);
  if (dot(weights, product(residual, residual)) > 1e-10 * dot(weights, product(demeaned, demeaned))) {
    return { residual, adjusted: kept.length > 0 };
  }
  throw new InputError(
    `The covariates (${listed(names.map(quoted))}) determine the treatment, so it has no coefficient. Remove one.`,
  );
}

const summaryByType = (comparisons: readonly Comparison[]): Row[] =>
  Object.keys(typeLabels).flatMap((type) => {
    const own = comparisons.filter((comparison) => comparison.type === type);
    const weight = sum(own.map((comparison) => comparison.weight));
    return own.length
      ? [{ term: type, weight, estimate: sum(own.map((one) => one.weight * one.estimate)) / weight }]
      : [];
  });

export function decomposeTwoWay(data: Frame, notes: Notes): Fit {
  const panel = completePanel(data);
  const { unit, time } = panel;
  const starts = startIndexes(unitCohorts(data), panel);
  const { codes: groupOfUnit, distinct } = rankValues(new Float64Array(starts));
  if (distinct.length < 2 || distinct.every((start) => start === 0 || start === time.count)) {
    throw new InputError(
      `The decomposition needs at least two timing groups, one of which starts treatment during the sample; ` +
        `${quoted(data.name(treatmentRole(data)))} gives ${distinct.length}. Check that column.`,
    );
  }
  const weights = data.weights() ?? ones(data.rows);
  const unitWeights = data.has('weights') ? perUnit(unit, weights, data.name('weights')) : ones(unit.count);
  const sizes = groupSums(unitWeights, groupOfUnit, distinct.length);
  const groups = Array.from(distinct, (start, group): TimingGroup => {
    const label = start === 0 ? 'always' : (time.labels[start] ?? 'never');
    if (sizes[group] > 0) return { label, start, share: sizes[group] / sum(sizes) };
    throw new InputError(
      `Every unit of timing group ${label} has zero weight in ${quoted(data.name('weights'))}. Filter them out.`,
    );
  });
  const cellOfRow = unit.codes.map((code, row) => groupOfUnit[code] * time.count + time.codes[row]);
  const cellMeans = (values: Float64Array): Matrix => {
    const totals = groupSums(product(weights, values), cellOfRow, groups.length * time.count);
    return matrix(
      groups.length,
      time.count,
      totals.map((total, cell) => total / sizes[Math.floor(cell / time.count)]),
    );
  };

  const { residualize } = createAbsorber({ rows: data.rows, factors: [unit, time], weights: data.weights() });
  const outcome = data.numbers('outcome');
  const y = residualize(outcome);
  const treatment = tabulate(data.rows, (row) => Number(time.codes[row] >= starts[unit.codes[row]]));
  const { residual, adjusted } = treatmentResidual(data, treatment, weights, residualize, notes);
  const squares = (values: Float64Array): number => dot(product(weights, values), values);
  const slopeOn = (values: Float64Array): number => dot(product(weights, values), y) / squares(values);
  const coefficient = slopeOn(residual);

  let comparisons: Comparison[];
  if (adjusted) {
    const between = cellMeans(residual);
    const within = difference(residual, gather(between.data, cellOfRow));
    const weight = squares(within) / squares(residual);
    comparisons = adjustedComparisons(groups, cellMeans(y), between, 1 - weight);
    if (weight > 1e-20) comparisons.push({ term: 'within', type: 'within', estimate: slopeOn(within), weight });
  } else comparisons = plainComparisons(groups, cellMeans(y));

  const spread = Math.sqrt(squares(y) / sum(weights));
  const total = sum(comparisons.map(({ weight, estimate }) => weight * estimate));
  if (!(Math.abs(total - coefficient) <= 1e-9 * Math.max(Math.abs(coefficient), spread) + noiseFloor(outcome))) {
    throw new Error(`The decomposition adds up to ${total}, not to the coefficient ${coefficient}.`);
  }
  if (spread <= noiseFloor(outcome))
    notes.warn(
      `The unit and period effects explain all of ${quoted(data.name('outcome'))}, so every comparison is zero.`,
    );
  if (groups[0].start === 0)
    notes.convention('Always-treated units serve as controls here; the event study and imputation drop them.');
  if (adjusted)
    notes.convention(
      "Weights of pairs and of the within part add up to 1 together; R's bacondecomp scales the pairs alone to 1.",
    );
  return {
    tables: {
      effect: [{ term: 'ATT', estimate: coefficient }],
      types: summaryByType(comparisons),
      comparisons: comparisons.map((comparison) => ({ ...comparison })),
    },
    scalars: { observations: data.rows, units: unit.count, periods: time.count, timingGroups: groups.length },
    fixedEffects: [unit.name, time.name],
    present: () => present(coefficient, comparisons, adjusted),
  };
}
