import { InputError } from '../../../contract/errors';
import { choleskySolve, orderedCholesky } from '../../../numerics/cholesky';
import { type Matrix, tabulateMatrix } from '../../../numerics/matrix';
import { addScaledInPlace, dot, gather, norm, range, variance } from '../../../numerics/vector';
import type { Block, Weights } from './problems';
import { regressionWeights, stacked, treatmentOf, weightOfCells, withoutEffects } from './two-way';

/** The weighted regression, with every vector multiplied by the square roots of the cell weights. */
interface Regression {
  readonly residuals: Float64Array;
  /** The estimate is the dot product of these with the outcome. */
  readonly influence: Float64Array;
  /** The part of I - H for some periods of one unit. */
  annihilator(unit: number, periods: readonly number[]): Matrix;
  readonly weights: Float64Array;
}

function regress(block: Block, covariates: readonly Block[], fitted: Weights): Regression {
  const cells = regressionWeights(block, fitted);
  const weights = weightOfCells(cells);
  const basis: Float64Array[] = [];
  const residualOf = (values: Matrix): Float64Array => {
    const swept = withoutEffects(values, cells).map((value, at) => value * Math.sqrt(weights[at]));
    for (const vector of basis) addScaledInPlace(swept, -dot(swept, vector), vector);
    return swept;
  };
  let length = 0;
  for (const regressor of [...covariates.map(stacked), treatmentOf(block)]) {
    const left = residualOf(regressor);
    length = norm(left);
    basis.push(left.map((value) => value / length));
  }
  const { rows, columns, unitEffects } = cells;
  return {
    weights,
    residuals: residualOf(stacked(block)),
    influence: basis[basis.length - 1].map((value) => value / length),
    annihilator: (unit, periods) =>
      tabulateMatrix(periods.length, periods.length, (a, b) => {
        const [s, t, at] = [periods[a], periods[b], unit * columns.length];
        const effects = Number(s === t) - (unitEffects ? Math.sqrt(columns[s] * columns[t]) : 0);
        return basis.reduce((left, vector) => left - vector[at + s] * vector[at + t], (1 - rows[unit]) * effects);
      }),
  };
}

/** How the estimate moves when each run of `length` periods of a unit is deleted; runs of no weight are passed over. */
function deletionShifts(
  { residuals, influence, annihilator, weights }: Regression,
  periods: number,
  length: number,
): number[] {
  const shifts: number[] = [];
  for (let unit = 0; unit < weights.length / periods; unit++) {
    for (let first = 0; first < periods; first += length) {
      const run = range(Math.min(length, periods - first))
        .map((k) => first + k)
        .filter((t) => weights[unit * periods + t] > 0);
      if (run.length === 0) continue;
      const cells = run.map((t) => unit * periods + t);
      const left = annihilator(unit, run);
      // A run may hold all that is known of a fixed effect; that is harmless unless the estimate needs it.
      const factor = orderedCholesky(
        left,
        1e-10,
        run.map(() => 1),
      );
      const pulls = gather(influence, cells);
      const solved = choleskySolve(factor, gather(pulls, factor.kept));
      const lost = factor.dropped.some(
        (k) =>
          Math.abs(
            pulls[k] -
              dot(
                solved,
                factor.kept.map((j) => left.data[k * run.length + j]),
              ),
          ) >
          1e-6 * norm(influence),
      );
      if (lost) {
        throw new InputError(
          `Deleting ${length > 1 ? 'one block' : 'one cell'} leaves the effect unidentified: the treated cells, or the periods ` +
            `with weight, are too few. ${length > 1 ? 'Shorten "blockLength", or use' : 'Use'} "placebo" inference.`,
          [{ label: 'Use placebo inference', patch: { options: { inference: 'placebo' } } }],
        );
      }
      shifts.push(
        -dot(
          solved,
          factor.kept.map((k) => residuals[cells[k]]),
        ),
      );
    }
  }
  return shifts;
}

/** HC3 when `blockLength` is undefined, else the jackknife over runs of that many periods. */
export function cellJackknife(
  block: Block,
  covariates: readonly Block[],
  weights: Weights,
  blockLength?: number,
): { se: number; deletions: number } {
  const shifts = deletionShifts(regress(block, covariates, weights), block.controls.cols, blockLength ?? 1);
  const se = blockLength === undefined ? norm(shifts) : Math.sqrt((shifts.length - 1) * variance(shifts, 0));
  return { se, deletions: shifts.length };
}
