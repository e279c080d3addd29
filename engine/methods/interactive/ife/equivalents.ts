import { type Equivalent, rCall, rSum, type ScriptModel, stataCall } from '../../../contract/equivalent';
import type { IfeOptions } from './options';

type Model = ScriptModel<IfeOptions>;

const COVERED = [
  'factors',
  'maxFactors',
  'effects',
  'lags',
  'biasCorrection',
  'bandwidth',
  'additive',
  'biasWeights',
  'completion',
  'horizon',
  'level',
];
const FIXED_FACTORS = 'The call fixes the number of factors at the one used here.';

const lagsOf = ({ options }: Model): number[] => Array.from({ length: options.lags }, (_, lag) => lag + 1);

function inR(model: Model): Equivalent {
  const [outcome, unit, time] = ['outcome', 'unit', 'time'].map((role) => model.name(role));
  const { factors, bandwidth } = model.result.scalars;
  const lags = lagsOf(model);
  const effects = { none: 'none', mean: 'gm', unit: 'xs', time: 'time', twoway: 'xs+time' }[model.options.effects];
  const formula = `${outcome} ~ ${rSum([...lags.map((lag) => `${outcome}_lag${lag}`), ...model.terms('covariates', 'R')])}`;
  const corrects = model.options.biasCorrection?.length !== 0;
  return {
    language: 'R',
    packages: ['InteractiveEffects'],
    covers: COVERED,
    code: [
      lags.length > 0 && `period <- match(d$${time}, sort(unique(d$${time})))`,
      ...lags.map(
        (lag) =>
          `d$${outcome}_lag${lag} <- d$${outcome}[match(paste(d$${unit}, period - ${lag}), paste(d$${unit}, period))]`,
      ),
      `panel <- panel_data(na.omit(d), "${unit}", "${time}")`,
      rCall('fit <- lm_ie', formula, 'data = panel', `r = ${factors}`, `additive_effects = "${effects}"`),
      corrects && `fit <- bias_correction(fit, L = ${bandwidth ?? 0})`,
      'result <- summary(fit)',
    ],
    differences: [
      FIXED_FACTORS,
      'The package removes the additive effects once, pools the weights of its bias correction and stops early. The preset "As published" follows its first two choices, and then agrees to about 1%.',
    ],
  };
}

function inStata(model: Model): Equivalent {
  const [outcome, unit, time] = ['outcome', 'unit', 'time'].map((role) => model.name(role));
  const absorbed = { none: '', mean: '', unit, time, twoway: `${unit} ${time}` }[model.options.effects];
  const call = stataCall(
    ['regife', outcome, ...lagsOf(model).map((lag) => `L${lag}.${outcome}`), ...model.terms('covariates', 'Stata')],
    [
      `factors(${unit} ${time}, ${model.result.scalars.factors})`,
      absorbed && `absorb(${absorbed})`,
      model.options.effects === 'none' && 'noconstant',
    ],
  );
  return {
    language: 'Stata',
    packages: ['regife', 'reghdfe', 'ftools'],
    covers: COVERED,
    code: [`xtset ${unit} ${time}`, call],
    differences: [
      FIXED_FACTORS,
      'regife makes no bias correction, has its own standard errors, and may stop at a local minimum.',
    ],
  };
}

export const equivalents = (model: Model): Equivalent[] =>
  model.options.estimator === 'ls' && Number(model.result.scalars.factors) > 0 ? [inR(model), inStata(model)] : [];
