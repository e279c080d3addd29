import {
  choice,
  either,
  flag,
  integer,
  list,
  number,
  option,
  type OptionValues,
  period,
} from '../../../contract/options';

export const modelLabels = {
  homogeneous: 'Same coefficients for all units',
  semiparametric: 'Own intercepts, shared slopes',
  unconstrained: 'Own coefficients for each unit',
  stateVarying: 'Loadings move with states',
  classical: 'Constant loadings',
};

export type Model = keyof typeof modelLabels;

export const options = {
  model: option(choice(modelLabels), {
    label: 'Model',
    help: 'How pricing errors and loadings may depend on the characteristics and the states.',
    default: 'homogeneous',
  }),
  alpha: option(flag(), {
    label: 'Pricing errors',
    help: 'Allow a mean that the factors do not explain.',
    auto: 'Yes, in models with characteristics',
  }),
  transform: option(choice({ none: 'None', rank: 'Ranks', standardize: 'Standard scores' }), {
    label: 'Transform characteristics',
    help: 'Within each period. One penalty covers all of them, so they should be on one scale.',
    default: 'none',
  }),
  basis: option(choice({ linear: 'Linear', spline: 'Linear splines', interactions: 'Interacted with states' }), {
    label: 'Functional form',
    help: 'The terms made from the characteristics and the states.',
    default: 'linear',
  }),
  knots: option(integer({ min: 0, max: 50 }), {
    label: 'Inner knots',
    help: 'Evenly spaced over the range of each variable.',
    default: 1,
    when: { basis: ['spline'] },
  }),
  penalty: option(either({ 'By a rule': choice({ cv: 'Cross-validation' }), Fixed: number({ min: 0 }) }), {
    label: 'Penalty',
    help: 'The constant c of the nuclear-norm penalty. Higher values shrink towards fewer factors.',
    default: 'cv',
  }),
  factors: option(either({ 'By a rule': choice({ threshold: 'Eigenvalue threshold' }), Fixed: integer({ min: 0 }) }), {
    label: 'Number of factors',
    help: 'A number, or as many as have an eigenvalue above the threshold.',
    default: 'threshold',
  }),
  forecastFrom: option(period(), {
    label: 'Predict from',
    help: 'Predict this period and each later one from a fit to the periods before it.',
    auto: 'No prediction',
  }),
  penaltyGrid: option(
    either({
      'By a rule': choice({ auto: 'Scaled to the data', paper: "The paper's" }),
      List: list(number({ min: 0 }), { minLength: 1 }),
    }),
    {
      label: 'Penalties tried',
      help: "The paper's grid suits an error variance near 4; the scaled one suits any.",
      default: 'auto',
      when: { penalty: ['cv'] },
      advanced: true,
    },
  ),
  folds: option(integer({ min: 2 }), {
    label: 'Folds',
    help: 'The cells are split at random into this many parts, unless a fold column is given.',
    default: 5,
    when: { penalty: ['cv'] },
    advanced: true,
  }),
  threshold: option(
    either({ 'By a rule': choice({ auto: 'Scaled to the data', paper: "The paper's" }), Fixed: number({ min: 0 }) }),
    {
      label: 'Eigenvalue threshold',
      help: "The scaled one is the paper's times a quarter of the mean squared residual.",
      default: 'auto',
      advanced: true,
    },
  ),
  maxFactors: option(integer({ min: 0, max: 1000 }), {
    label: 'Most factors shown',
    help: 'The fit is reported for each number of factors up to this one.',
    default: 10,
    advanced: true,
  }),
  minPeriods: option(integer({ min: 1 }), {
    label: 'Fewest periods a unit',
    help: 'Units with fewer usable rows are dropped.',
    default: 1,
    advanced: true,
  }),
  tolerance: option(number({ above: 0, below: 1 }), {
    label: 'Tolerance',
    help: 'Stop when the optimality condition holds to this share of the size of the estimate.',
    default: 1e-7,
    advanced: true,
  }),
  maxIterations: option(integer({ min: 1 }), {
    label: 'Most steps',
    help: 'Give up, with a warning, after this many in one fit.',
    default: 20_000,
    advanced: true,
  }),
};

export type Options = OptionValues<typeof options>;
