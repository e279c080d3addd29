import { mean } from '../../../engine/numerics/vector';
import { countDesign, keys, logitDesign } from '../../support/factor-designs';
import { performance, replicate, shareWith } from '../replications';
import type { Check, Simulation } from '../simulation';

const [DRAWS, COUNT_DRAWS] = [40, 60];

async function logitChecks(): Promise<Check[]> {
  const covariates = ['x1', 'x2', 'x3'];
  const spec = { method: 'nonlinear-ife', columns: { ...keys, covariates }, options: { factors: 2 } };
  const results = await replicate('logit', DRAWS, logitDesign, spec);
  const average = (table: string, figure: 'bias' | 'rmse' | 'coverage') =>
    mean(covariates.map((term) => performance(results, `${table}/${term}`, 1)[figure]));
  return [
    { name: 'Logit, first step: mean error', got: average('firstStep', 'bias'), want: -0.25, tolerance: 0.02 },
    { name: 'Logit, second step: mean error', got: average('secondStep', 'bias'), want: 0.09, tolerance: 0.02 },
    { name: 'Logit, corrected: mean error', got: average('coefficients', 'bias'), want: 0, tolerance: 0.015 },
    { name: 'Logit, corrected: RMSE', got: average('coefficients', 'rmse'), want: 0.03, tolerance: 0.007 },
    { name: 'Logit, corrected: coverage', got: average('coefficients', 'coverage'), want: 0.95, tolerance: 0.07 },
    {
      name: 'Logit: share finding two factors',
      got: shareWith(results, 'scalars/thresholdRank', 2),
      want: 1,
      tolerance: 0.125,
    },
  ];
}

async function poissonChecks(): Promise<Check[]> {
  const spec = { method: 'nonlinear-ife', columns: { ...keys, covariates: ['x1', 'x2'] } };
  const options = { family: 'poisson', intercept: true, maxFactors: 4 };
  const results = await replicate('counts', COUNT_DRAWS, (random) => countDesign(random, 60, 50, 0.1), {
    ...spec,
    options,
  });
  const root = Math.sqrt(COUNT_DRAWS);
  return [
    ...Object.entries({ x1: 0.5, x2: -0.3 }).flatMap(([term, truth]) => {
      const { bias, rmse, ratio, coverage } = performance(results, `coefficients/${term}`, truth);
      return [
        { name: `Poisson, ${term}: mean error`, got: bias, want: 0, tolerance: (3 * rmse) / root },
        { name: `Poisson, ${term}: se / sd`, got: ratio, want: 1, tolerance: 3 / (Math.SQRT2 * root) },
        {
          name: `Poisson, ${term}: coverage`,
          got: coverage,
          want: 0.95,
          tolerance: (3 * Math.sqrt(0.05 * 0.95)) / root,
        },
      ];
    }),
    {
      name: 'Poisson: share finding two factors',
      got: shareWith(results, 'scalars/factors', 2),
      want: 1,
      tolerance: 0.125,
    },
  ];
}

export default {
  note: `Logit: Design 1 of Yao (2025), 100 by 100, ${DRAWS} draws, averaged over the three slopes. The targets are from an independent run of the estimators as defined, because the paper's second-step RMSE of 0.031 is matched only by the corrected estimate. Poisson: a design of ours, 60 by 50 with a tenth of the cells missing and two factors whose number is estimated, ${COUNT_DRAWS} draws; the targets are the truth, within three Monte Carlo standard errors.`,
  run: async () => [...(await logitChecks()), ...(await poissonChecks())],
} satisfies Simulation;
