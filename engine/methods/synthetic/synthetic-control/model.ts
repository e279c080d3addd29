import { InputError } from '../../../contract/errors';
import { columnOf, fromColumns, type Matrix, rowOf, submatrix } from '../../../numerics/matrix';
import { leastSquares, qr } from '../../../numerics/qr';
import { centred, centredOnFirst, dot, ones, product, range, tabulate } from '../../../numerics/vector';
import { wide } from '../../../panel/panel-index';
import { gapsOf, isConstant, meanSquare } from '../gaps';
import { defineRefits, poolOf, type RefitJob, TREATED } from '../refits';
import { meanOfRows, type Study } from '../treated';
import { donorPredictor, fitBefore, predict, type Regression } from './fit';
import type { Options } from './options';

/** One variable for the treated series and for each donor. */
interface Variable {
  readonly name: string;
  readonly treated: Float64Array;
  readonly donors: Matrix;
}

export interface Model {
  readonly outcome: Variable;
  readonly covariates: readonly Variable[];
  readonly options: Options;
}

function readCovariates({ panel, units, donors }: Study): Variable[] {
  return panel.data.names('covariates').map((name) => {
    const values = wide(panel, panel.data.numbersIn(name));
    return { name, treated: meanOfRows(values, units), donors: submatrix(values, donors) };
  });
}

export const modelOf = (study: Study, options: Options): Model => ({
  outcome: {
    name: study.panel.outcomeName,
    treated: study.observed,
    donors: submatrix(study.panel.outcome, study.donors),
  },
  covariates: options.covariateUse === 'regressors' ? readCovariates(study) : [],
  options,
});

function squaredCorrelation(a: Float64Array, b: Float64Array): number {
  const [x, y] = [centred(a), centred(b)];
  return isConstant(a) || isConstant(b) ? 0 : dot(x, y) ** 2 / (dot(x, x) * dot(y, y));
}

/** (G.3): the donors whose covariates move most like the treated unit's, as many as adjusted R² favours. */
export function matchedDonors(study: Study): number[] {
  const { panel, donors, start } = study;
  if (start < 3) throw new InputError('Screening donors by "matching" needs at least 3 pre-treatment periods.');
  const before = (series: Float64Array): Float64Array => series.subarray(0, start);
  const scores = new Float64Array(donors.length);
  for (const covariate of readCovariates(study)) {
    donors.forEach(
      (_, j) => (scores[j] += squaredCorrelation(before(covariate.treated), before(rowOf(covariate.donors, j)))),
    );
  }
  if (scores.every((score) => score === 0)) {
    throw new InputError(
      'Screening donors by "matching" needs covariates that vary over time before treatment. Choose others.',
    );
  }
  const ranked = range(donors.length)
    .sort((a, b) => scores[b] - scores[a])
    .slice(0, start - 2)
    .map((place) => donors[place]);
  // One QR gives the residual sum of squares of every leading set.
  const { q, kept } = qr(fromColumns(ranked.map((code) => centred(before(rowOf(panel.outcome, code))))));
  const outcome = centred(before(study.observed));
  let [rss, least, best] = [dot(outcome, outcome), Infinity, 1];
  const floor = 1e-14 * rss;
  for (let count = 1; count <= ranked.length; count++) {
    const column = kept.indexOf(count - 1);
    if (column >= 0) rss -= dot(columnOf(q, column), outcome) ** 2;
    const variance = Math.max(rss, floor) / (start - count - 1);
    if (variance < least) [least, best] = [variance, count];
  }
  return ranked.slice(0, best).sort((a, b) => a - b);
}

export function regressionFor({ outcome, covariates, options }: Model, job: RefitJob): Regression {
  const own = ({ treated, donors }: Variable): Float64Array =>
    job.target === TREATED ? treated : rowOf(donors, job.target);
  const periods = outcome.treated.length;
  const terms: [string, Float64Array][] = [];
  if (options.intercept) terms.push(['intercept', ones(periods)]);
  if (options.trend) terms.push(['trend', tabulate(periods, (t) => t + 1)]);
  const linear = covariates.map((covariate): [string, Float64Array] => [covariate.name, own(covariate)]);
  terms.push(...linear);
  if (options.covariateTerms !== 'linear')
    for (const [name, x] of linear) terms.push([`${name}^2`, x.map((value) => value * value)]);
  if (options.covariateTerms === 'quadratic') {
    linear.forEach(([first, x], k) => {
      for (const [second, z] of linear.slice(k + 1)) terms.push([`${first}*${second}`, product(x, z)]);
    });
  }
  return {
    observed: own(outcome),
    donors: submatrix(outcome.donors, poolOf(job, outcome.donors.rows)),
    free: terms.map(([, values]) => values),
    freeNames: terms.map(([name]) => name),
    sumToOne: options.sumToOne,
  };
}

export const refitter = defineRefits('synthetic-control/refits', (model: Model) => {
  // Without covariates every placebo has the same free regressors, so the donors are projected on them once.
  const shared = new Map<number, ((target: number) => Float64Array) | undefined>();
  return (job) => {
    const { target, without, periods } = job;
    if (target !== TREATED && without === undefined && model.covariates.length === 0) {
      if (!shared.has(periods))
        shared.set(periods, donorPredictor(regressionFor(model, { target: TREATED, periods }), periods));
      const fitted = shared.get(periods)?.(target);
      if (fitted) return gapsOf(rowOf(model.outcome.donors, target), fitted, periods);
    }
    const regression = regressionFor(model, job);
    return gapsOf(regression.observed, predict(regression, fitBefore(regression, periods)), periods);
  };
});

/** The mean squared error, from `from` up to `to`, of unconstrained least squares on the periods before `from`. */
export function unconstrainedError(
  { observed, donors, free }: Regression,
  hasIntercept: boolean,
  from: number,
  to: number,
): number | undefined {
  const series = [...free.slice(Number(hasIntercept)), ...range(donors.rows).map((j) => rowOf(donors, j)), observed];
  if (series.length >= from) return undefined;
  const regressors = series.map((values) => centredOnFirst(values, from));
  const outcome = regressors.pop()!;
  const { coefficients } = leastSquares(
    fromColumns(regressors.map((x) => x.subarray(0, from))),
    outcome.subarray(0, from),
  );
  return meanSquare(
    tabulate(
      to - from,
      (k) =>
        outcome[from + k] -
        dot(
          coefficients,
          regressors.map((x) => x[from + k]),
        ),
    ),
  );
}
