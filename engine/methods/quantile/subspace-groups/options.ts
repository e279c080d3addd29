import {
  choice,
  type commonOptions,
  either,
  flag,
  integer,
  list,
  number,
  option,
  type OptionValues,
} from '../../../contract/options';

const automatic = choice({ auto: 'Automatic' });

export const options = {
  factors: option(either({ Automatic: automatic, Number: integer({ min: 1 }) }), {
    label: 'Factors in all',
    help: 'The dimension of the space that holds every group’s loadings. Automatic uses Bai and Ng’s criterion, or the sum of the dimensions when you give them.',
    default: 'auto',
  }),
  groups: option(either({ Automatic: automatic, Number: integer({ min: 1 }) }), {
    label: 'Groups',
    help: 'Automatic counts the small eigenvalues of a graph of the units. That needs little noise and groups with distinct factors.',
    default: 'auto',
  }),
  dimensions: option(either({ Automatic: automatic, List: list(integer(), { minLength: 1 }) }), {
    label: 'Factors in each group',
    help: 'One number a group, in any order. With known groups, follow the result’s numbering, in which group 1 holds the first unit.',
    default: 'auto',
  }),
  se: option(choice({ robust: 'Robust', cluster: 'Clustered by unit', iid: 'Classical' }), {
    label: 'Standard errors',
    help: 'All three take the groups as known.',
    default: 'robust',
  }),
  biasCorrect: option(flag(), {
    label: 'Correct the bias',
    help: 'Removes the bias from error variances that differ by unit or period. It does not mend that of a lagged outcome.',
    default: false,
  }),
  assign: option(choice({ residual: 'Least residual', loadings: 'Nearest pooled loadings' }), {
    label: 'Assign units by',
    help: 'The least residual minimises the sum of squares. The paper’s algorithm uses the loadings of a pooled fit.',
    default: 'residual',
    advanced: true,
  }),
  groupFactors: option(choice({ dimension: 'Its own dimension', ambient: 'All the factors' }), {
    label: 'Fit each group with',
    help: 'All the factors needs known groups or assignment by loadings.',
    default: 'dimension',
    advanced: true,
  }),
  starts: option(integer({ min: 0, max: 100_000 }), {
    label: 'Random starts',
    help: 'Local minima are common. These come on top of the voting and spectral starts.',
    default: 100,
    advanced: true,
  }),
  maxFactors: option(integer({ min: 1 }), {
    label: 'Most factors',
    help: 'The largest number that the criterion weighs.',
    auto: '8, or half the shorter side',
    when: { factors: ['auto'] },
    advanced: true,
  }),
  lrrLambda: option(number({ above: 0 }), {
    label: 'Weight of errors in the graph',
    help: 'The λ of the low-rank representation. A smaller one treats more of each unit as noise.',
    auto: '1 / (1 + √(N/T))²',
    advanced: true,
  }),
  cutoff: option(number({ above: 0, below: 1 }), {
    label: 'Eigenvalue cutoff',
    help: 'Eigenvalues of the graph’s Laplacian well below this count as groups.',
    default: 0.08,
    when: { groups: ['auto'] },
    advanced: true,
  }),
  dimensionPenalty: option(number({ min: 0 }), {
    label: 'Penalty on dimensions',
    help: 'The price of each loading, in error variances. Under half the default, noise is fitted as factors.',
    auto: '2 (1 + √(kT/N))² / T',
    when: { dimensions: ['auto'] },
    advanced: true,
  }),
  errorTolerance: option(number({ above: 0 }), {
    label: 'Largest mean squared residual',
    help: 'Dimensions that fit worse than this are ruled out.',
    auto: 'No limit',
    when: { dimensions: ['auto'] },
    advanced: true,
  }),
  tol: option(number({ above: 0 }), {
    label: 'Tolerance',
    help: 'The fit ends when the groups stand still and no slope moves by more.',
    default: 1e-9,
    advanced: true,
  }),
  maxIter: option(integer({ min: 1 }), {
    label: 'Most iterations',
    help: 'A fit that reaches this is flagged.',
    default: 10_000,
    advanced: true,
  }),
};

export type Options = OptionValues<typeof options & typeof commonOptions>;
