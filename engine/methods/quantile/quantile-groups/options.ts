import {
  choice,
  type commonOptions,
  either,
  integer,
  list,
  number,
  option,
  type OptionValues,
} from '../../../contract/options';
import { tauOption } from '../quantiles';

const penalty = number({ min: 0 });

export const options = {
  tau: tauOption,
  search: option(choice({ both: 'Both', fusion: 'Fusion', merge: 'Merging' }), {
    label: 'Search for groups by',
    help: 'Fusion is the paper’s penalty path. Merging joins the two closest groups at each step. Both keeps the one with the lower SIC.',
    default: 'both',
    when: { lambda: ['auto'] },
  }),
  lambda: option(
    either({ Automatic: choice({ auto: 'Automatic' }), One: penalty, Several: list(penalty, { minLength: 1 }) }),
    {
      label: 'Penalty λ',
      help: 'Larger values fuse more units. SIC chooses from a grid of 50, or from your increasing list. Giving values turns merging off.',
      default: 'auto',
    },
  ),
  knots: option(integer({ min: 0, max: 100 }), {
    label: 'Interior knots',
    help: 'More knots let the curves bend more, but each unit needs more rows.',
    auto: 'From the sample size',
  }),
  se: option(choice({ ker: 'Kernel', nid: 'Neighbouring quantiles' }), {
    label: 'Density for the bands',
    help: 'How the density of the errors at the quantile is estimated: quantreg’s “ker” and “nid”.',
    default: 'ker',
  }),
  order: option(integer({ min: 2, max: 10 }), {
    label: 'Spline order',
    help: 'The degree plus one: 2 is piecewise linear and 4 cubic.',
    default: 4,
    advanced: true,
  }),
  knotPlacement: option(choice({ equal: 'Evenly', quantile: 'At quantiles' }), {
    label: 'Place knots',
    help: 'Quantiles of the pooled covariate suit a skewed one.',
    default: 'equal',
    advanced: true,
  }),
  penalty: option(choice({ scad: 'SCAD', lasso: 'Lasso' }), {
    label: 'Kind of penalty',
    help: 'SCAD leaves distant curves alone. The lasso is convex, but pulls all curves together.',
    default: 'scad',
    advanced: true,
  }),
  a: option(number({ above: 2 }), {
    label: 'SCAD constant',
    help: 'Curves further apart than this multiple of λ feel no pull.',
    default: 3.7,
    when: { penalty: ['scad'] },
    advanced: true,
  }),
  sicFit: option(choice({ refit: 'Refitted groups', penalised: 'Penalised fit' }), {
    label: 'Loss inside SIC',
    help: 'The paper uses the penalised fit, whose shrinkage can favour a stray group of one.',
    default: 'refit',
    advanced: true,
  }),
  at: option(either({ Values: list(number(), { minLength: 1 }), Points: list(list(number()), { minLength: 1 }) }), {
    label: 'Report the curves at',
    help: 'Values of the covariate within its range. With several covariates, points with one value for each.',
    auto: '101 even steps',
    advanced: true,
  }),
  tol: option(number({ above: 0 }), {
    label: 'Tolerance',
    help: 'For the penalised fit, relative to the mean loss of the units’ own fits.',
    default: 1e-6,
    advanced: true,
  }),
  maxIter: option(integer({ min: 1 }), {
    label: 'Most iterations',
    help: 'For each penalty. A fit that reaches this is flagged.',
    default: 20_000,
    advanced: true,
  }),
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
