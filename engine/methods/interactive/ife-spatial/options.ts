import { choice, either, flag, integer, list, number, option, type OptionValues } from '../../../contract/options';
import { factorsOption, modelOptions, testOptions } from '../options';

const spatial = { when: { method: ['shac'] } };
const kernel = choice({
  parzen: 'Parzen',
  bartlett: 'Bartlett',
  tukeyHanning: 'Tukey-Hanning',
  rectangular: 'Rectangular',
});
const bandwidth = either({
  'By search': choice({ bootstrap: 'Bootstrap search' }),
  'A distance': number({ above: 0 }),
});
const grid = list(number({ above: 0 }), { minLength: 1, maxLength: 50 });
const defaultGrid = '4 to 9, or quantiles of the physical distances';

export const options = {
  factors: factorsOption(1),
  ...modelOptions,
  method: option(choice({ shac: 'Spatial kernel', partial: 'Runs of consecutive units' }), {
    label: 'Dependence',
    help: "A kernel weights pairs of units by distance. Bai's partial sample takes units with adjacent ids as neighbours.",
    default: 'shac',
  }),
  distance: option(
    either({
      Computed: choice({
        correlation: 'From residual correlations',
        euclidean: 'Straight line',
        greatCircle: 'Great circle, in km',
      }),
      'A matrix': list(list(number({ min: 0 }))),
    }),
    {
      label: 'Distance',
      help: 'Correlations need no map. The other two use the coordinates. A matrix has a row and a column for each unit, in order of id.',
      default: 'correlation',
      ...spatial,
    },
  ),
  biasCorrection: option(flag(), {
    label: 'Correct the bias',
    help: 'Removes the bias of order 1/N that local dependence causes.',
    default: true,
  }),
  vcov: option(choice({ shac: 'Robust to dependence', hr: 'Robust to unequal variances only' }), {
    label: 'Standard errors',
    help: 'The second ignores correlation between units.',
    default: 'shac',
  }),
  biasBandwidth: option(bandwidth, {
    label: 'Bias bandwidth',
    help: 'The distance within which pairs enter the correction. A correlation distance d reaches correlations of 1 / (1 + d) or more.',
    default: 'bootstrap',
    ...spatial,
  }),
  varianceBandwidth: option(bandwidth, {
    label: 'Variance bandwidth',
    help: 'The distance within which pairs enter the standard errors. Larger is not safer.',
    default: 'bootstrap',
    ...spatial,
  }),
  biasKernel: option(kernel, {
    label: 'Bias kernel',
    help: 'How weight falls with distance in the correction.',
    default: 'parzen',
    advanced: true,
    ...spatial,
  }),
  varianceKernel: option(kernel, {
    label: 'Variance kernel',
    help: 'How weight falls with distance in the standard errors.',
    default: 'rectangular',
    advanced: true,
    ...spatial,
  }),
  biasGrid: option(grid, {
    label: 'Bias candidates',
    help: 'The bias bandwidths that the search tries.',
    auto: defaultGrid,
    advanced: true,
    when: { method: ['shac'], biasBandwidth: ['bootstrap'] },
  }),
  varianceGrid: option(grid, {
    label: 'Variance candidates',
    help: 'The variance bandwidths that the search tries.',
    auto: defaultGrid,
    advanced: true,
    when: { method: ['shac'], varianceBandwidth: ['bootstrap'] },
  }),
  draws: option(integer({ min: 1, max: 100000 }), {
    label: 'Bootstrap draws',
    help: 'Samples for the bandwidth search.',
    default: 300,
    advanced: true,
    ...spatial,
  }),
  serialBandwidth: option(integer({ min: 0 }), {
    label: 'Serial correlation lags',
    help: 'Also allows for errors correlated over this many periods.',
    default: 0,
    advanced: true,
  }),
  iterations: option(integer({ min: 1, max: 100 }), {
    label: 'Correction passes',
    help: 'Each further pass recomputes the bias from factors and residuals at the corrected slopes.',
    default: 1,
    advanced: true,
    when: { biasCorrection: [true] },
  }),
  ...testOptions,
};

export type SpatialOptions = OptionValues<typeof options> & { readonly level: number };
