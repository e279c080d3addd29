import { fromColumns, type Matrix, transpose } from '../../../numerics/matrix';
import { gramOfColumns, multiplyVector, quadraticForm, sandwich, crossVector } from '../../../numerics/products';
import { range } from '../../../numerics/vector';
import { addSlopes, cellsOf, zerosLike } from '../grid';
import { ordinarySlopes, solveKept } from '../slopes';
import { leastSquares } from './least-squares';
import { type Completion, type FactorFit, isBalanced, type Problem, projected } from './problem';

/** The first `endogenous` regressors of the problem are instrumented by `z`. */
export interface Instruments {
  readonly endogenous: number;
  readonly z: readonly Matrix[];
}

const fittedOn = (basis: readonly Matrix[], values: Matrix): Matrix =>
  addSlopes(zerosLike(values), basis, ordinarySlopes(values, basis));

export const partialledOut = (basis: readonly Matrix[], values: Matrix): Matrix =>
  addSlopes(values, basis, ordinarySlopes(values, basis), -1);

/** What stands in for x̃ in the covariance: each endogenous column's fit on the covariates and the instruments. */
export function firstStageFits(problem: Problem, fit: FactorFit, { endogenous, z }: Instruments): Matrix[] {
  const x = projected(problem, fit);
  const basis = [...x.slice(endogenous), ...projected(problem, fit, z)];
  return x.map((column, k) => (k < endogenous ? fittedOn(basis, column) : column));
}

const MOST_STEPS = 50;

/** The minimum distance estimator of Section 6: the slopes at which the instruments explain least of what is left. */
export function minimumDistance(
  problem: Problem,
  completion: Completion,
  start: Float64Array,
  { endogenous, z }: Instruments,
): FactorFit {
  const [inner, covariates] = [problem.x.slice(0, endogenous), problem.x.slice(endogenous)];
  const given = (slopes: Float64Array, x: readonly Matrix[]): Problem => ({
    ...problem,
    y: addSlopes(problem.y, inner, slopes, -1),
    x,
  });
  const exogenous = [...covariates, ...z];
  const fitFor = (slopes: Float64Array, near?: FactorFit): FactorFit => {
    const from = near?.slopes ?? Float64Array.of(...start.subarray(endogenous), ...z.map(() => 0));
    return leastSquares(given(slopes, exogenous), completion, from, near);
  };
  const onInstruments = (slopes: Float64Array): Float64Array => slopes.slice(covariates.length);
  const precise = isBalanced(problem) || completion.kind === 'exact';

  let slopes = start.slice(0, endogenous);
  let fit = fitFor(slopes);
  const held = projected(problem, fit, covariates);
  const weight = gramOfColumns(cellsOf(projected(problem, fit, z).map((one) => partialledOut(held, one))));
  const distance = (at: FactorFit): number => quadraticForm(weight, onInstruments(at.slopes));

  /** Minus the derivative of π. With spare instruments the optimum depends on it, so it is taken by differences. */
  function response(): Matrix {
    const basis = projected(problem, fit, exogenous);
    const columns = projected(problem, fit, inner).map((column) => onInstruments(ordinarySlopes(column, basis)));
    if (z.length === endogenous || !precise) return fromColumns(columns);
    return fromColumns(
      range(endogenous).map((k) => {
        const width = 0.01 * Math.sqrt(fit.ssr / problem.cells / quadraticForm(weight, columns[k]));
        const [below, above] = [-width, width].map((by) =>
          fitFor(
            slopes.map((at, j) => (j === k ? at + by : at)),
            fit,
          ),
        );
        return onInstruments(below.slopes.map((slope, j) => (slope - above.slopes[j]) / (2 * width)));
      }),
    );
  }

  let [iterations, converged] = [0, false];
  while (!converged && !fit.degenerate && iterations++ < MOST_STEPS) {
    const jacobian = response();
    const information = sandwich(transpose(jacobian), weight);
    let step = solveKept(information, crossVector(jacobian, multiplyVector(weight, onInstruments(fit.slopes))));
    converged = quadraticForm(information, step) <= ((precise ? 1e-11 : 1e-4) * fit.ssr) / problem.cells;
    for (let halvings = 0; ; halvings++, step = step.map((move) => move / 2)) {
      const trial = step.map((move, k) => slopes[k] + move);
      const next = fitFor(trial, fit);
      if (precise && !converged && halvings < 10 && distance(next) > distance(fit) * (1 + 1e-6)) continue;
      [slopes, fit] = [trial, next];
      break;
    }
  }
  const last = leastSquares(given(slopes, covariates), completion, fit.slopes.slice(0, covariates.length), fit);
  return {
    ...last,
    slopes: Float64Array.of(...slopes, ...last.slopes),
    iterations,
    converged: converged && last.converged,
    degenerate: fit.degenerate || last.degenerate,
  };
}
