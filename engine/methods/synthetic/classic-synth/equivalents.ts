import { type Equivalent, rCall, rColumns, rVector, type ScriptModel, stataCall } from '../../../contract/equivalent';
import { oneTreated, POOL_OPTIONS, rPool, stataPool, stataTarget } from '../script-parts';
import type { Options, PeriodSet } from './options';

type Model = ScriptModel<Options>;

const COVERED = [
  ...POOL_OPTIONS,
  'predictorPeriods',
  'specialPredictors',
  'fitPeriods',
  'v',
  'search',
  'placeboInSpace',
  'leaveOneOut',
  'level',
];
const LOCAL =
  'Its search can stop at another local minimum, with other weights and another effect. Its solver stops early, so weights can be off by 0.01.';

/** By default, those before treatment. */
function periodsIn(model: Model, set: PeriodSet): number[] {
  const { firstPeriod } = model.options;
  const all = model.periods().filter((period) => firstPeriod === undefined || period >= model.period(firstPeriod));
  if (!set) return all.filter((period) => period < model.treatedUnits()[0].start);
  if (!('from' in set)) return set.map((period) => model.period(period));
  const [from, to] = [set.from, set.to].map((end) => (end === undefined ? undefined : model.period(end)));
  return all.filter(
    (period) =>
      period >= (from ?? -Infinity) && (to === undefined ? period < model.treatedUnits()[0].start : period <= to),
  );
}

const isRun = (periods: readonly number[]): boolean =>
  periods.length > 2 && periods.every((period, t) => period === periods[0] + t);

/** The ordinary predictors and then the special ones, each with its own periods. */
function predictors(model: Model): { name: string; periods: number[]; summary: string }[] {
  const { predictorPeriods, summary, specialPredictors = [] } = model.options;
  return [
    ...model.names('covariates').map((name) => ({ name, periods: periodsIn(model, predictorPeriods), summary })),
    ...specialPredictors.map((one) => ({
      name: model.column(one.column),
      periods: periodsIn(model, one.periods),
      summary: one.summary,
    })),
  ];
}

function inR(model: Model): Equivalent {
  const { v, fitPeriods } = model.options;
  const [unit, time, [{ unit: treated, start }]] = [model.name('unit'), model.name('time'), model.treatedUnits()];
  const vector = (periods: number[]): string => (isRun(periods) ? `${periods[0]}:${periods.at(-1)}` : rVector(periods));
  const all = predictors(model);
  const prepared = rCall(
    'panel <- dataprep',
    'd',
    rCall(
      'special.predictors = list',
      ...all.map(({ name, periods, summary }) => `list("${name}", ${vector(periods)}, "${summary}")`),
    ),
    ...rColumns({ dependent: model.name('outcome'), 'unit.variable': unit, 'time.variable': time }),
    `treatment.identifier = ${treated}`,
    `controls.identifier = setdiff(d$${unit}, d$${unit}[d$${model.treatment()} %in% 1])`,
    `time.predictors.prior = ${vector(periodsIn(model, undefined))}`,
    `time.optimize.ssr = ${vector(periodsIn(model, fitPeriods))}`,
    `time.plot = sort(unique(d$${time}))`,
  );
  const given = typeof v === 'object' ? v : v === 'equal' ? all.map(() => 1) : undefined;
  return {
    language: 'R',
    packages: ['Synth'],
    covers: [...COVERED.filter((name) => name !== 'v' || v !== 'regression'), 'summary'],
    code: [
      ...rPool(model),
      prepared,
      rCall('fit <- synth', 'panel', given && `custom.v = ${rVector(given)}`),
      'gaps <- panel$Y1plot - panel$Y0plot %*% fit$solution.w',
      `result <- c(effect = mean(gaps[panel$tag$time.plot >= ${start}]))`,
    ],
    differences: [LOCAL, oneTreated(model)],
  };
}

function inStata(model: Model): Equivalent {
  const { v, fitPeriods } = model.options;
  const list = (periods: number[], between: string): string =>
    isRun(periods) ? `${periods[0]}(1)${periods.at(-1)}` : periods.join(between);
  const all = predictors(model);
  const given = typeof v === 'object' ? v : v === 'equal' ? all.map(() => 1) : undefined;
  const call = stataCall(
    ['synth', model.name('outcome'), ...all.map(({ name, periods }) => `${name}(${list(periods, '&')})`)],
    [
      stataTarget(model),
      `mspeperiod(${list(periodsIn(model, fitPeriods), ' ')})`,
      v === 'nested' && 'nested allopt',
      given && `customV(${given.join(' ')})`,
    ],
  );
  return {
    language: 'Stata',
    packages: ['synth'],
    covers: COVERED,
    code: [...stataPool(model), `tsset ${model.name('unit')} ${model.name('time')}`, call],
    differences: [
      LOCAL,
      all.some(({ summary }) => summary !== 'mean') && 'It averages every predictor.',
      oneTreated(model),
    ],
  };
}

export const equivalents = (model: Model): Equivalent[] => [inR(model), inStata(model)];
