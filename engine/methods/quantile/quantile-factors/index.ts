import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles } from '../../../contract/roles';
import type { Variant } from '../../../contract/sensitivity';
import { quantileVariants } from '../quantiles';
import { equivalents } from './equivalents';
import { estimateQuantileFactors } from './estimate';
import { fundReturns } from './example';
import { byRule, options } from './options';
import { modelLabels } from './present';

const scalars = {
  factors: 'Factors',
  objective: 'Mean loss',
  threshold: 'Threshold',
  iterations: 'Sweeps',
  smoothObjective: 'Smoothed loss',
  bandwidth: 'Bandwidth',
  varianceBandwidth: 'Variance bandwidth',
};

const fitOnly = (variant: Variant): Variant => ({
  ...variant,
  options: { ...variant.options, smooth: false, forecast: null },
});

const startVariants = [
  { label: 'Clipped', options: { start: 'clipped', starts: 1 } },
  { label: 'Components', options: { start: 'pca', starts: 1 } },
  ...[1, 2, 3].map((seed) => ({ label: `Random ${seed}`, options: { start: 'random', starts: 1 }, seed })),
].map(fitOnly);

export const quantileFactors = defineMethod({
  id: 'quantile-factors',
  version: 1,
  family: 'quantile',
  title: 'Quantile factor analysis',
  summary:
    'Which common factors move a quantile of many series, including volatility and tail factors that the mean hides.',
  about: [
    'A quantile of each series is its loadings times the factors of that quantile, with no intercept. The mean check loss ' +
      'is lowered by turns: each period is regressed on the loadings, then each series on the factors. Every regression ' +
      'is solved exactly. Factors have unit mean square, are ordered by strength (the mean square of their loadings), and ' +
      'are signed so that the loadings sum to a positive number. At the median this is a factor analysis that bears heavy tails.',
    'The rank rule fits the most factors allowed and counts those stronger than a share of the first, so a dominant factor, ' +
      'such as the level of uncentred data, hides the rest. The information criterion charges for each factor in the units ' +
      'of the data. Both want about 100 series and periods.',
    'The loss has many local minima, and a lower one is not always better: under heavy tails a factor can be spent on one ' +
      'outlier. The default start clips each series at three robust standard deviations before taking principal components, ' +
      'where the paper starts at random. Among several runs, those with such a factor are passed over.',
    'Standard errors come from a refit with a smoothed loss, and assume independent errors given the factors. The paper ' +
      'gives only rates for the two bandwidths. Ours are 4 s m^(-1/7) and 2.34 s m^(-1/5), where s is the robust spread of ' +
      'the residuals and m the lesser of the numbers of series and periods.',
    'Forecasts roll a window through the sample. Within each, the series are always standardized and the factors are ' +
      'counted afresh, whereas the paper counts them once on the whole sample; a fixed number is much quicker. BIC compares ' +
      "lags on a common sample for each model, and densities use the lags chosen for the series' own past. The skew-t has " +
      '1 to 1,000 degrees of freedom and a slant within ±27.',
    'R HDRFA starts from plain principal components and stops on the change in the common component, so it agrees sweep ' +
      'for sweep from that start but ends elsewhere.',
  ],
  checkedAgainst:
    'R HDRFA 0.1.5 for the fit, on FRED-QD and simulated panels; independent calculations with R quantreg 5.94 for the ' +
    'rules, standard errors and point forecasts. Density forecasts are checked only against numerical integration.',
  citations: [
    {
      key: 'chen2021quantile',
      authors: ['Chen, Liang', 'Dolado, Juan J.', 'Gonzalo, Jesús'],
      year: 2021,
      title: 'Quantile Factor Models',
      journal: 'Econometrica',
    },
  ],
  roles: {
    ...panelRoles,
    outcome: { ...panelRoles.outcome, label: 'Value', help: 'The value of each series, made stationary beforehand.' },
    unit: { ...panelRoles.unit, label: 'Series', help: 'Which series, country or asset a row belongs to.' },
  },
  declinedRoles: { covariates: 'For covariates beside quantile factors, use the method "latent-quantile".' },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: 'Start from random factors.',
      options: { start: 'random' },
      departure: 'The paper starts from random factors.',
    },
  ],
  tables: {
    quantiles: { title: 'Fit at each quantile', term: 'Quantile', fields: scalars },
    strength: {
      title: 'Strength of the factors',
      term: 'Factor',
      fields: { estimate: 'Strength', r2: 'R² on principal components' },
      note: 'Strength is the mean square of the loadings.',
    },
    forecast: {
      title: 'Forecasts out of sample',
      term: 'Predictors',
      terms: modelLabels,
      fields: { mse: 'Mean squared error', relative: 'Relative', count: 'Forecasts', score: 'Mean predictive score' },
    },
    selection: {
      title: 'Choice of the number of factors',
      term: 'Factors',
      fields: { sigma: 'Strength', objective: 'Mean loss', ic: 'Criterion' },
      secondary: true,
    },
    factors: { title: 'Factor values', term: 'Period:factor', secondary: true },
    loadings: { title: 'Loadings', term: 'Series:factor', secondary: true },
    common: { title: 'Common component', term: 'Series:period', secondary: true },
    forecastPath: {
      title: 'Each forecast',
      term: 'Period',
      fields: {
        'q#': '#% quantile',
        ...modelLabels,
        arScore: 'Score, own past',
        quantileScore: 'Score, quantile factors',
      },
      secondary: true,
    },
  },
  scalars: { ...scalars, units: 'Series' },
  sensitivity: {
    sweeps: [
      {
        title: 'Number of factors against the threshold',
        axis: 'Multiple of the threshold',
        variants: [0.5, 0.75, 1, 1.5, 2].map((thresholdScale) =>
          fitOnly({ label: `× ${thresholdScale}`, options: { thresholdScale } }),
        ),
        track: { table: 'quantiles', field: 'factors' },
        when: byRule,
      },
      {
        title: 'Number of factors against the quantile',
        axis: 'Quantile',
        variants: quantileVariants.map(fitOnly),
        track: { scalars: ['factors'] },
        when: byRule,
      },
      {
        title: 'Number of factors against the start',
        axis: 'Start',
        variants: startVariants,
        track: { table: 'quantiles', field: 'factors' },
        when: byRule,
      },
      {
        title: 'Mean loss against the start',
        axis: 'Start',
        variants: startVariants,
        track: { table: 'quantiles', field: 'objective' },
      },
    ],
  },
  example: {
    title: 'A volatility factor in fund returns',
    story:
      'Simulated monthly returns of 60 long and short funds over six years. One factor moves their centre and another only their spread. ' +
      'The median shows one factor; each tail shows two, and it is the volatility factor that principal components explain least.',
    spec: {
      columns: { outcome: 'return', unit: 'fund', time: 'month' },
      options: { tau: [0.1, 0.5, 0.9], maxFactors: 4 },
    },
  },
  misfit: needs({ panel: true, minUnits: 2, minPeriods: 2 }),
  equivalents,
  exampleData: fundReturns,
  run: ({ data, options: chosen }, context) => estimateQuantileFactors(data, chosen, context),
});
