import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role } from '../../../contract/roles';
import { bai } from '../../interactive/citations';
import { groupRole, membershipSweep } from '../membership';
import { regionalGrowth } from './example-data';
import { options } from './options';
import { run } from './run';

const groupCounts = [1, 2, 3, 4].map((groups) => ({ label: String(groups), options: { groups, dimensions: 'auto' } }));

export const subspaceGroups = defineMethod({
  id: 'subspace-groups',
  version: 1,
  family: 'quantile',
  title: 'Groups with their own factors',
  summary: 'Common slopes when hidden groups of units answer different shocks, and which unit is in which group.',
  about: [
    'Each unit belongs to one group, and each group is driven by a few unobserved factors of its own. Slopes, factors and membership minimise the sum of squared residuals. Units are grouped by the subspace of their loadings, so the strength and the sign of a response do not matter. The panel must be balanced. No intercept or fixed effect is added and nothing is centred. With one group this is the estimator of Bai (2009).',
    'The objective has many local minima. The search starts from a vote on the polynomials that vanish on the subspaces, from a spectral clustering, and from random partitions; the result says how many runs reached the best fit. The vote is skipped when its monomials outnumber the units or exceed 500.',
    'Left automatic, the number of factors comes from Bai and Ng’s IC2, the number of groups from the Laplacian of a low-rank representation, and the dimensions from a penalised sum of squares. The count of groups works only when groups share few factors and noise is small; otherwise it tends to find one group, and you should set the number.',
    'Standard errors take the groups as known. A unit with small loadings, or near where two subspaces meet, cannot be placed, and tends to fall to the larger subspace: its margin is near 1. A lagged outcome is allowed, but its slope is biased in a short panel, with or without the correction.',
    'Differences from Duan, Gao, Qu and Ng: by default a unit joins the group that leaves it the least residual, where their algorithm uses pooled loadings. Their penalty of 0.05 on dimensions suits their simulations only, so ours scales with the panel. Their covariance and bias formulas have slips; we apply Bai’s within each group, with degrees-of-freedom factors. The details of the vote, the scaling of units before the low-rank representation and the error variance in the penalty are our own. Their democracy application is not reproduced.',
  ],
  checkedAgainst:
    'Reference values from an independent calculation of the same objective, on simulated panels and the democracy data. The fast search is checked against plain alternating least squares, and the graph against its dense form.',
  citations: [
    {
      key: 'duan2022',
      authors: ['Duan, Jiangtao', 'Gao, Wei', 'Qu, Hao', 'Ng, Hon Keung Tony'],
      year: 2022,
      title: 'Subspace Clustering for Panel Data with Interactive Effects',
      journal: 'Canadian Journal of Statistics',
    },
    bai,
  ],
  roles: {
    ...panelRoles,
    covariates: {
      ...role.covariates,
      help: 'Variables with slopes common to all units. With none, the outcome itself is clustered.',
    },
    group: groupRole,
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: 'Assigns units by their pooled loadings, and prices dimensions at 0.05.',
      options: { assign: 'loadings', dimensionPenalty: 0.05 },
      departure:
        'The paper assigns units by their pooled loadings and prices dimensions at 0.05; by default we assign by least residual and scale the price with the panel.',
    },
  ],
  tables: {
    coefficients: { title: 'Coefficients', term: 'Term', fields: { pooled: 'Without groups' } },
    groups: {
      title: 'Groups',
      term: 'Group',
      fields: {
        value: 'In the data',
        size: 'Units',
        dimension: 'Dimension',
        ssr: 'Squared residuals',
        members: 'Members',
      },
    },
    membership: {
      title: 'Membership',
      term: 'Unit',
      fields: { group: 'Group', margin: 'Margin' },
      note: 'The margin is the unit’s squared residual in the second-best group over that in the best. Under 1.5 its group is in doubt.',
    },
    distances: {
      title: 'Distances between the groups’ factors',
      term: 'Groups',
      note: 'Zero for the same factors; the root of the larger dimension for unrelated ones.',
      secondary: true,
    },
    factorChoice: { title: 'Choice of the number of factors', term: 'Factors', fields: { ic: 'IC2' }, secondary: true },
    laplacian: {
      title: 'Least eigenvalues of the Laplacian',
      term: 'Rank',
      fields: { estimate: 'Eigenvalue' },
      secondary: true,
    },
    dimensionChoice: {
      title: 'Choice of the dimensions',
      term: 'Dimensions',
      fields: { ssr: 'Squared residuals', criterion: 'Criterion' },
      secondary: true,
    },
    factors: { title: 'Factors', term: 'Group, period and factor', secondary: true },
    loadings: { title: 'Loadings', term: 'Unit and factor', secondary: true },
  },
  scalars: {
    groups: 'Groups',
    factors: 'Factors in all',
    ssr: 'Sum of squared residuals',
    df: 'Degrees of freedom',
    softGroups: 'Soft count of groups',
    lrrObjective: 'Low-rank objective',
    startsAtBest: 'Runs at the best fit',
  },
  sensitivity: {
    sweeps: [
      membershipSweep(
        'Random starts',
        'Seed',
        [2, 3, 4, 5].map((seed) => ({ label: String(seed), options: {}, seed })),
      ),
      {
        ...membershipSweep(
          'Penalty on dimensions',
          'Penalty',
          [0.05, 0.2, 0.5, 1].map((dimensionPenalty) => ({
            label: String(dimensionPenalty),
            options: { dimensionPenalty },
          })),
        ),
        when: { dimensions: ['auto'] },
      },
      {
        ...membershipSweep(
          'Eigenvalue cutoff',
          'Cutoff',
          [0.04, 0.08, 0.16].map((cutoff) => ({ label: String(cutoff), options: { cutoff } })),
        ),
        when: { groups: ['auto'], dimensions: ['auto'] },
      },
      { title: 'Number of groups', axis: 'Groups', variants: groupCounts, track: { table: 'coefficients' } },
    ],
  },
  slow: true,
  example: {
    title: 'Regions that answer different shocks',
    story:
      'Simulated data: 48 regions over 20 years. Growth rises by 0.5 with investment. A third of the regions answer two hidden shocks, and each other third a shock of its own, with any strength and sign. See the three groups and their dimensions found.',
    spec: {
      columns: { outcome: 'growth', unit: 'region', time: 'year', covariates: ['investment'] },
      options: { starts: 10 },
    },
  },
  exampleData: regionalGrowth,
  misfit: needs({ balanced: true, minUnits: 4, minPeriods: 3 }),
  run: ({ data, options }, context) => run(data, options, context),
});
