import { testedRow } from '../../../engine/methods/synthetic/effect-row';
import { crossFit } from '../../../engine/methods/synthetic/sc-ttest/cross-fit';
import { fromRows } from '../../../engine/numerics/matrix';
import { range } from '../../../engine/numerics/vector';
import { sharedSeries } from '../../simulation/donor-designs';
import { donorColumns, factorSeries, longTable } from '../../support/donor-panel';
import type { Workload } from '../workload';

const prop99 = { outcome: 'packs', unit: 'state', time: 'year', treatment: 'treated' };

const prop99Predictors = {
  method: 'classic-synth',
  columns: { ...prop99, covariates: ['lnincome', 'retprice', 'age15to24'] },
  options: {
    predictorPeriods: { from: 1980, to: 1988 },
    specialPredictors: [
      { column: 'beer', periods: { from: 1984, to: 1988 } },
      ...[1988, 1980, 1975].map((year) => ({ column: 'packs', periods: [year] })),
    ],
  },
};
const placeboStates = ['Alabama', 'Arkansas', 'Colorado', 'Connecticut', 'Delaware'];

const manyControls = (treated: number) => () =>
  longTable(
    factorSeries(5000 + treated, 50),
    range(treated).map(() => 40),
  );

export default [
  {
    id: 'sdid-prop99',
    description: 'Proposition 99 with its placebo standard error (the peer draws 200; we list all 38)',
    data: 'data/california-prop99.csv',
    specs: [{ method: 'sdid', columns: prop99 }],
    peer: {
      packages: ['synthdid'],
      setup: 'p <- panel.matrices(d)',
      run: 'fit <- synthdid_estimate(p$Y, p$N0, p$T0); se <- sqrt(vcov(fit, method = "placebo"))',
      compare: { 'effect/ATT/estimate': 'fit' },
      // The peer stops short of the optimum.
      tolerance: 2e-4,
    },
    reach: 300,
  },
  {
    id: 'sdid-5000-placebo',
    description: '5,000 controls x 50 periods, one treated unit, 200 placebos',
    data: manyControls(1),
    specs: [{ method: 'sdid', columns: donorColumns }],
    limit: 10,
  },
  {
    id: 'sdid-5000-bootstrap',
    description: '5,000 controls x 50 periods, 50 treated units, 200 bootstrap draws',
    data: manyControls(50),
    specs: [{ method: 'sdid', columns: donorColumns }],
    limit: 10,
  },
  {
    id: 'synthetic-control-prop99',
    description: 'Proposition 99, 10,000 subsamples, placebos and leave-one-out',
    data: 'data/california-prop99.csv',
    specs: [{ method: 'synthetic-control', columns: prop99 }],
    limit: 10,
  },
  {
    id: 'sc-ttest-sweden',
    description: 'Sweden, 3 folds, 15,000 times in one process, both sides given matrices',
    data: 'data/sweden-carbon-tax.csv',
    async prepare() {
      const { Sweden, ...others } = await sharedSeries('data/sweden-carbon-tax.csv', 'country', 'year', 'co2');
      const series = { observed: Float64Array.from(Sweden), donors: fromRows(Object.values(others)), start: 30 };
      const test = () => {
        const fit = crossFit(
          series,
          { from: 30, to: 46 },
          { folds: 3, blocks: 'last', weights: 'sc', target: 'att', varianceRatio: 1 },
        );
        return testedRow('ATT', fit.estimate, fit.se, { level: 0.9 }, 2);
      };
      return () => {
        for (let repeat = 1; repeat < 15_000; repeat++) test();
        const { estimate, lower } = test();
        return { estimate, lower: lower! };
      };
    },
    peer: {
      packages: ['scinference'],
      setup: 'y <- tapply(d$co2, d[c("year", "country")], c); y1 <- y[, "Sweden"]; y0 <- y[, colnames(y) != "Sweden"]',
      run: 'for (i in 1:15000) fit <- scinference(y1, y0, T1 = 16, T0 = 30, inference_method = "ttest", K = 3, lsei_type = 2)',
      compare: { estimate: 'fit$att', lower: 'fit$lb' },
      tolerance: 1e-5,
    },
    reach: 5,
  },
  {
    id: 'hcw-hong-kong',
    description: 'Hong Kong, best subset of 24, 24 placebos, three criteria',
    data: 'data/hong-kong-growth.csv',
    specs: ['aicc', 'aic', 'bic'].map((selection) => ({
      method: 'hcw',
      columns: { outcome: 'growth', unit: 'country', time: 'period', treatment: 'cepa' },
      options: { selection, placeboInSpace: true },
    })),
    peer: {
      packages: ['pampe'],
      setup: 'y <- as.data.frame(tapply(d$growth, d[c("period", "country")], c))',
      run: `fits <- lapply(c("AICc", "AIC", "BIC"), function(rule)
              pampe(time.pretr = 1:44, time.tr = 45:61, treated = "HongKong", data = y, select = rule, placebos = "controls"))`,
      compare: {
        'effect/ATT/estimate': 'mean(fits[[1]]$counterfactual[45:61, 1] - fits[[1]]$counterfactual[45:61, 2])',
      },
    },
    reach: 5,
  },
  {
    id: 'classic-synth-local',
    description:
      'Proposition 99, 7 predictors, nested V by local search, California and 5 placebos (a process each for us)',
    data: 'data/california-prop99-predictors.csv',
    specs: ['California', ...placeboStates].map((state) => ({
      ...prop99Predictors,
      assignment: { units: [state], start: 1989 },
      options: {
        ...prop99Predictors.options,
        search: 'local',
        placeboInSpace: false,
        leaveOneOut: false,
        exclude: state === 'California' ? [] : ['California'],
      },
    })),
    peer: {
      packages: ['Synth'],
      setup: `states <- sort(unique(d$state)); d$id <- match(d$state, states)
        special <- c(list(list("beer", 1984:1988, "mean")), lapply(c(1988, 1980, 1975), function(year) list("packs", year, "mean")))`,
      run: `invisible(capture.output(fits <- lapply(c("California", ${placeboStates.map((state) => `"${state}"`)}), function(state)
          synth(dataprep(d, c("lnincome", "retprice", "age15to24"), "mean", special, "packs", "id", "year",
            match(state, states), which(!states %in% c(state, "California")), 1980:1988, 1970:1988, 1970:2000)))))`,
      compare: { 'scalars/mspe': 'fits[[1]]$loss.v' },
      // The peer stops at a slightly worse minimum.
      tolerance: 0.05,
    },
    reach: 30,
  },
  {
    id: 'classic-synth-global',
    description: 'Proposition 99, 7 predictors, global search, 38 placebos and leave-one-out',
    data: 'data/california-prop99-predictors.csv',
    specs: [prop99Predictors],
    limit: 10,
  },
] satisfies Workload[];
