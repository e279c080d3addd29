import { choice, type commonOptions, flag, integer, option, type OptionValues } from '../../../contract/options';
import { basicVariances, varianceLabels, varianceOptions } from '../declarations';

export const modelLabels = {
  pooled: 'Pooled least squares',
  between: 'Between (unit means)',
  within: 'Within (fixed effects)',
  firstDifference: 'First differences',
  random: 'Random effects',
  mundlak: 'Mundlak (correlated random effects)',
} as const;

export type ModelName = keyof typeof modelLabels;

export const panelVariances = { ...basicVariances, CR2: varianceLabels.CR2, driscollKraay: 'Driscoll-Kraay' } as const;

export const options = {
  model: option(choice(modelLabels), {
    label: 'Model',
    help: 'Within allows unit effects correlated with the covariates. Mundlak gives the same slopes and also those of covariates that never change.',
    default: 'within',
  }),
  timeEffects: option(flag(), { label: 'Period effects', help: 'Adds a dummy for each period.', default: false }),
  vcov: option(choice(panelVariances), {
    label: 'Standard errors',
    help: 'Clustered errors allow any correlation within a cluster. Driscoll-Kraay also allows it across units, but needs many periods.',
    default: 'CR2',
  }),
  lags: option(integer({ min: 0 }), {
    label: 'Driscoll-Kraay lags',
    help: 'How many periods apart errors may be correlated.',
    auto: 'Fourth root of the periods',
    when: { vcov: ['driscollKraay'] },
  }),
  compare: option(flag(), {
    label: 'Compare all six models',
    help: 'Adds a table and plots of the models side by side.',
    default: false,
  }),
  df: varianceOptions.df,
  varianceComponents: option(choice({ baltagiChang: 'Baltagi and Chang (plm)', harmonic: 'Harmonic mean (xtreg)' }), {
    label: 'Variance components',
    help: 'How the variance of the unit effects is estimated. The two agree in a balanced panel.',
    default: 'baltagiChang',
    advanced: true,
  }),
  differenceIntercept: option(flag(), {
    label: 'Intercept in differences',
    help: 'An intercept in first differences is a common trend in levels.',
    default: true,
    when: { model: ['firstDifference'] },
    advanced: true,
  }),
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
