import type { Workspace } from '../../../contract/context';
import { defineTask } from '../../../contract/task';
import { cholesky, choleskySolve, COLLINEARITY_TOLERANCE } from '../../../numerics/cholesky';
import { entry, matrix, rowOf } from '../../../numerics/matrix';
import { crossVector, gram, multiplyVector } from '../../../numerics/products';
import { dot, range, sum, tabulate } from '../../../numerics/vector';
import { type Learned, refit, takeUnits } from './model';
import type { Estimated } from './resampling';

/** An adoption date, and what each period from it on counts for in its units' effect. */
export interface Window {
  readonly start: number;
  readonly weights: Float64Array;
}

/** A unit's mean gap in a window, had its coefficients been fitted to the periods before. */
export interface PlaceboError {
  readonly residual: number;
  /** What an effect of one in its treated cells adds to the residual. */
  readonly slope: number;
  /** The residual's variance, were each cell's shock independent with a variance of one over its size. */
  readonly noisiness: number;
}

/** Undefined when the unit has no cell in the window, or too few before it. */
export function placeboError(
  { design }: Estimated,
  learned: Learned,
  unit: number,
  { start, weights }: Window,
): PlaceboError | undefined {
  const outcomes = rowOf(design.y, unit).map(
    (y, t) => design.x.reduce((left, x, k) => left - learned.slopes[k] * entry(x, unit, t), y) - learned.timeEffects[t],
  );
  const later = outcomes.map((y, t) => (t < start || Number.isNaN(y) ? 0 : weights[t]));
  const earlier = outcomes.map((y, t) => Number(t < start && !Number.isNaN(y)));
  const { rows, cols, data } = learned.basis;
  const basis = matrix(
    rows,
    cols,
    data.map((value) => value || 0),
  );
  const [total, factor] = [sum(later), cholesky(gram(basis, earlier), COLLINEARITY_TOLERANCE)];
  if (!(total > 0) || !factor) return undefined;
  // The residual is linear in the unit's outcomes: its later mean less these multiples of its earlier cells.
  const carried = multiplyVector(basis, choleskySolve(factor, crossVector(basis, later)));
  const contrast = tabulate(rows, (t) => (later[t] - earlier[t] * carried[t]) / total);
  const size = (t: number): number => (design.sizes && entry(design.sizes, unit, t)) || 1;
  return {
    residual: dot(
      contrast,
      outcomes.map((y) => y || 0),
    ),
    slope: sum(contrast.subarray(design.starts[unit])),
    noisiness: sum(contrast.map((share, t) => (share * share) / size(t))),
  };
}

/** Beyond this many controls, several are held out at once. */
const MOST_REFITS = 100;

interface HeldOut {
  readonly fit: Estimated;
  readonly controls: readonly number[];
  readonly windows: readonly Window[];
}

type Residuals = (number | undefined)[];

const heldOut = defineTask<HeldOut, Residuals[]>(
  'generalized-synth/held-out',
  ({ fit, controls, windows }) =>
    (fold) => {
      const hidden = new Set(controls.filter((_, j) => j % MOST_REFITS === fold));
      const others = range(fit.design.y.rows).filter((unit) => !hidden.has(unit));
      const learned = refit(takeUnits(fit.design, others), fit.model, fit.learned);
      return [...hidden].map((unit) =>
        windows.map((one) => learned && placeboError(fit, learned, unit, one)?.residual),
      );
    },
);

/** Each control's residual in each window, from a fit that has not seen it. Undefined where that fit failed. */
export async function heldOutResiduals(input: HeldOut, work: Workspace): Promise<Residuals[]> {
  const { controls } = input;
  const folds = await work.map(heldOut, input, Math.min(controls.length, MOST_REFITS), { label: 'Placebo errors' });
  return controls.map((_, j) => folds[j % MOST_REFITS][Math.floor(j / MOST_REFITS)]);
}
