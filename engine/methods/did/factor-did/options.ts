import { choice, either, flag, integer, number, option, type OptionValues } from '../../../contract/options';

export const factorEstimatorLabels = {
  qld: 'Quasi-long differencing',
  known: 'Known factors',
  pca: 'Principal components',
  cce: 'Cross-sectional averages',
} as const;

export const seLabels = { analytic: 'Analytic', naive: 'Factors taken as known', bootstrap: 'Bootstrap' } as const;

export const options = {
  factorEstimator: option(choice(factorEstimatorLabels), {
    label: 'Factors from',
    help: 'Quasi-long differencing needs instruments; known factors and cross-sectional averages need their own columns.',
    default: 'qld',
  }),
  factors: option(either({ 'By test': choice({ auto: 'Chosen by sequential test' }), Fixed: integer({ min: 0 }) }), {
    label: 'Number of factors',
    help: 'The test adds factors until the moment conditions are not rejected. Principal components need a number.',
    default: 'auto',
    when: { factorEstimator: ['qld', 'pca'] },
  }),
  twoWay: option(flag(), {
    label: 'Unit and period effects',
    help: 'Removes additive effects first, so that fewer factors are needed.',
    default: true,
    when: { factorEstimator: ['qld', 'known', 'pca'] },
  }),
  se: option(choice(seLabels), {
    label: 'Standard errors',
    help: 'Analytic errors allow for the estimated factors. Taking them as known shows how much that matters.',
    auto: 'Analytic where they exist, else bootstrap',
  }),
  anticipation: option(integer({ min: 0 }), {
    label: 'Anticipation',
    help: 'Periods before treatment that may already be affected. They are left out of the fit, and tested.',
    default: 0,
    advanced: true,
  }),
  factorTestLevel: option(number({ above: 0, below: 1 }), {
    label: 'Level of the factor test',
    help: 'A higher level keeps more factors.',
    default: 0.1,
    when: { factors: ['auto'] },
    advanced: true,
  }),
  variant: option(choice({ corrected: 'Corrected', authors: "As in the authors' code" }), {
    label: 'Version',
    help: 'The corrected version allows for the estimated period effects and cohort shares in its errors and its factor test.',
    default: 'corrected',
    advanced: true,
  }),
  slopes: option(choice({ common: 'Common to all units', cohort: 'Each cohort its own' }), {
    label: 'Covariate slopes',
    help: "A cohort's own slopes come from its periods before treatment.",
    default: 'common',
    advanced: true,
  }),
  bands: option(flag(), {
    label: 'Simultaneous bands',
    help: 'Bands that cover all the effects after treatment at once.',
    default: true,
    advanced: true,
  }),
  draws: option(integer({ min: 9, max: 1e6 }), {
    label: 'Draws',
    help: 'For the bands and the bootstrap.',
    default: 999,
    advanced: true,
  }),
};

export type Options = OptionValues<typeof options> & { readonly level: number };
