import { InputError } from '../../../contract/errors';
import { defineTask } from '../../../contract/task';
import { listed, quoted } from '../../../contract/wording';
import { orderedCholesky } from '../../../numerics/cholesky';
import { type Matrix, rowOf, submatrix, transpose } from '../../../numerics/matrix';
import { crossProduct, gramOfColumns, multiply } from '../../../numerics/products';
import { largestMagnitude, range } from '../../../numerics/vector';
import { descend, type Descended, type Parameters } from '../descent';
import { type Effects, knownEffects } from '../effects';
import { addSlopes, cellsOf } from '../grid';
import { residualMaker, sumsOfSquares } from '../projection';
import type { Effort } from './first-step';
import { type Cells, isContinuous, likelihoodOf } from './model';
import { type Dropping, informativeLines } from './sample';

/** Newton steps converge in tens; a search that needs this many is creeping off to infinity. */
const MOST_STEPS = 300;

/** The local minimum reached from `start`. Without a ridge it gives up once the factors run away. */
export function secondStep(
  cells: Cells,
  start: Parameters,
  ridge: number,
  { tolerance, maxIterations }: Effort,
): Descended {
  const { model, loosened } = likelihoodOf(cells);
  const limit = isContinuous(cells.family.name)
    ? 10 * largestMagnitude(addSlopes(cells.y, cells.x, start.slopes, -1).data)
    : 100;
  return descend(
    {
      model,
      known: cells.known,
      ridge,
      tolerance: Math.max(tolerance, 1e-9) * cells.scale,
      maxIterations: Math.min(maxIterations, MOST_STEPS),
      bound: ridge === 0 ? limit : Infinity,
    },
    { slopes: loosened(start.slopes), structure: start.structure },
  );
}

export const halves = ['units1', 'units2', 'periods1', 'periods2'] as const;
const halfNames = [
  'first half of the units',
  'second half of the units',
  'first half of the periods',
  'second half of the periods',
];

export interface Halving {
  readonly cells: Cells;
  readonly names: readonly string[];
  readonly effects: Effects;
  readonly dropping: Dropping;
  readonly full: Parameters;
  readonly ridge: number;
  readonly effort: Effort;
}

function half(count: number, second: boolean): number[] {
  const split = Math.ceil(count / 2);
  return second ? range(count).slice(split) : range(split);
}

function halfSample({ cells, effects, dropping, full }: Halving, index: number): [Cells, Parameters] {
  const { rows, cols } = cells.y;
  const { units, periods } = informativeLines(cells, dropping, {
    units: index < 2 ? half(rows, index === 1) : range(rows),
    periods: index < 2 ? range(cols) : half(cols, index === 3),
  });
  const part = (values: Matrix): Matrix => submatrix(values, units, periods);
  const known = knownEffects(effects, units.length, periods);
  const { loadings, factors, unitEffects, timeEffects } = full.structure;
  const structure = {
    loadings: submatrix(loadings, units),
    factors: submatrix(factors, periods),
    unitEffects: multiply(
      submatrix(unitEffects, units),
      crossProduct(submatrix(cells.known.factors, periods), known.factors),
    ),
    timeEffects: multiply(
      submatrix(timeEffects, periods),
      crossProduct(submatrix(cells.known.loadings, units), known.loadings),
    ),
  };
  return [
    { ...cells, y: part(cells.y), x: cells.x.map(part), observed: part(cells.observed), known },
    { slopes: full.slopes, structure },
  ];
}

/** The second step on each half panel, from the full fit. */
export const fitHalf = defineTask('nonlinear-ife/half', (halving: Halving) => (index) => {
  const [cells, start] = halfSample(halving, index);
  const swept = cells.y.data.length ? cells.x.map(residualMaker(cells.observed, cells.known)) : cells.x;
  const lost = orderedCholesky(gramOfColumns(cellsOf(swept)), 1e-12, sumsOfSquares(cells.x)).dropped;
  if (lost.length) {
    throw new InputError(
      `The jackknife cannot estimate ${listed(lost.map((k) => quoted(halving.names[k])))} in the ${halfNames[index]}, ` +
        'where it has no variation of its own. Drop it, or choose another bias correction.',
      [{ label: 'Leave the estimates uncorrected', patch: { options: { biasCorrection: 'none' } } }],
    );
  }
  const { slopes, outcome } = secondStep(cells, start, halving.ridge, halving.effort);
  return { estimates: likelihoodOf(cells).reported(slopes), converged: outcome === 'converged' };
});

/** The units and periods whose common component is at least half the largest: those that ran away. */
export function wildest(pi: Matrix): { units: number[]; periods: number[] } {
  const limit = largestMagnitude(pi.data) / 2;
  const over = (values: Matrix): number[] =>
    range(values.rows).filter((i) => largestMagnitude(rowOf(values, i)) >= limit);
  return { units: over(pi), periods: over(transpose(pi)) };
}
