import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role } from '../../../contract/roles';
import { groupRole, membershipSweep } from '../membership';
import { quantileVariants } from '../quantiles';
import { cityDemand } from './example-data';
import { options } from './options';
import { run } from './run';

const fitLabels = {
  groups: 'Groups',
  search: 'Groups found by',
  sic: 'SIC',
  loss: 'Mean check loss',
  lambda: 'λ on the fusion path',
  objective: 'Penalised objective',
  converged: 'Converged',
};

export const quantileGroups = defineMethod({
  id: 'quantile-groups',
  version: 1,
  family: 'quantile',
  title: 'Groups that share a quantile curve',
  summary: 'Which units share the same non-linear relation between a covariate and a quantile of the outcome.',
  about: [
    'Each unit’s conditional quantile is a B-spline in one covariate, or a tensor product in two or three. Units with the same spline form a group. Levels are part of the curves, so units that differ only by a constant fall into different groups. The panel may be unbalanced, but the search needs several rows of each unit for each spline coefficient.',
    'The fusion search penalises the distance between every pair of units’ coefficients and climbs a grid of penalties, each fit starting from the last. SCAD is not convex, so its answer depends on that path, and on the units of the outcome. The merge search starts from single units and joins the two groups whose pooled fit adds least to the loss; it is free of units. Above 40 units it refits only the 12 nearest pairs at each step. The Schwarz criterion (SIC) chooses within each search, and between them.',
    'Curves always come from an exact, unpenalised quantile regression on each group’s pooled rows. Bands are pointwise, take the groups as known, and ignore smoothing bias and serial correlation. Their densities are estimated as in R’s quantreg. With tied outcomes the loss is unique but the coefficients may not be. With several covariates, the default reporting points raise all of them together from least to greatest.',
    'Differences from Zhang, Wang, Lian and Li (2023): the merge search is our addition, because the path can miss well-fitting groups; on their weather data it is merging that finds their median groups, all but one station. By default SIC uses the loss of the refitted groups, where theirs uses the penalised fit. They give no rule for the knots, the grid, the steps of the algorithm or the densities, so those are ours. The automatic grid is solved to a tolerance of 0.0001, and only its chosen point to the full one.',
  ],
  checkedAgainst:
    'R’s quantreg for the curves and bands, and exact cone programmes for the penalised fits. The refits are checked against a linear-programme solver, and the fast iteration against its dense form.',
  citations: [
    {
      key: 'zhang2023',
      authors: ['Zhang, Xiaoyu', 'Wang, Di', 'Lian, Heng', 'Li, Guodong'],
      year: 2023,
      title: 'Nonparametric Quantile Regression for Homogeneity Pursuit in Panel Data Models',
      journal: 'Journal of Business and Economic Statistics',
    },
  ],
  roles: {
    ...panelRoles,
    covariates: {
      ...role.covariates,
      help: 'What the curves run along: usually one variable, and at most three.',
      accepts: 'number',
      required: true,
      most: 3,
    },
    group: groupRole,
  },
  options,
  presets: [
    {
      id: 'published',
      label: 'As published',
      help: 'The fusion path alone, with SIC from the penalised fit.',
      options: { search: 'fusion', sicFit: 'penalised' },
      departure:
        'The paper searches by fusion alone and takes SIC from the penalised fit; by default we also search by merging and take SIC from the refitted groups.',
    },
  ],
  tables: {
    quantiles: { title: 'Across quantiles', term: 'Quantile', fields: fitLabels },
    groups: {
      title: 'Groups',
      term: 'Group',
      fields: { value: 'In the data', size: 'Units', loss: 'Check loss', members: 'Members' },
    },
    crossTabulation: {
      title: 'Membership from one quantile to the next',
      term: 'Units of',
      fields: { next: 'Next quantile', 'group#': 'Group #' },
    },
    membership: { title: 'Membership', term: 'Unit', fields: { group: 'Group' } },
    curves: {
      title: 'Curves',
      term: 'Group and point',
      fields: { x: 'Covariate', 'x#': 'Covariate #' },
      secondary: true,
    },
    tuning: {
      title: 'Penalty path',
      term: 'Step',
      fields: { lambda: 'λ', groups: 'Groups', sic: 'SIC', objective: 'Objective' },
      secondary: true,
    },
    merges: { title: 'Merges', term: 'Groups', fields: { sic: 'SIC' }, secondary: true },
    splineCoefficients: {
      title: 'Spline coefficients',
      term: 'Group and spline',
      note: 'The B-splines are multiplied by the square root of their number.',
      secondary: true,
    },
    unitCurves: {
      title: 'Penalised curve of each unit',
      term: 'Unit and point',
      note: 'At the chosen point of the fusion path.',
      secondary: true,
    },
  },
  scalars: { ...fitLabels, basisSize: 'Spline coefficients' },
  sensitivity: {
    sweeps: [
      membershipSweep(
        'Penalty',
        'λ',
        [0.03, 0.1, 0.2, 0.5, 1, 2].map((lambda) => ({ label: String(lambda), options: { lambda } })),
      ),
      membershipSweep('Quantile', 'Quantile', quantileVariants),
      membershipSweep('Search and start', 'Search', [
        { label: 'SCAD path', options: { search: 'fusion', lambda: 'auto', penalty: 'scad' } },
        { label: 'Lasso path', options: { search: 'fusion', lambda: 'auto', penalty: 'lasso' } },
        { label: 'Merging', options: { search: 'merge', lambda: 'auto' } },
      ]),
      membershipSweep(
        'Knots',
        'Interior knots',
        [0, 1, 2, 4].map((knots) => ({ label: String(knots), options: { knots } })),
      ),
    ],
  },
  slow: true,
  example: {
    title: 'Electricity demand and temperature',
    story:
      'Simulated data: 12 cities over 60 weeks. In a third of them demand falls with temperature, in a third it rises, and in the rest it is U-shaped. See the three groups found, then add the quantile 0.9.',
    spec: { columns: { outcome: 'demand', unit: 'city', time: 'week', covariates: ['temperature'] } },
  },
  exampleData: cityDemand,
  misfit: needs({ panel: true, minUnits: 2, minPeriods: 10 }),
  run: ({ data, options }, context) => run(data, options, context),
});
