import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role, treatmentRoles } from '../../../contract/roles';
import { countySubsidies } from '../example-data';
import { typeLabels } from './decompose';
import { decomposeTwoWay } from './estimate';
import { equivalents } from './equivalents';

export const bacon = defineMethod({
  id: 'bacon',
  version: 1,
  family: 'did',
  title: 'Goodman-Bacon decomposition',
  summary:
    'Which two-group comparisons make up a two-way fixed-effects estimate, and how much rests on treated controls.',
  about: [
    'With staggered adoption, the two-way fixed-effects coefficient is a weighted mean of every difference-in-differences ' +
      'between two timing groups. The weights are all positive, but a comparison with an already-treated group subtracts the ' +
      "change in that group's own effect, which is where negative weights on effects come from. The decomposition is an " +
      'identity: it has no standard errors, and every run checks it against a direct fit.',
    'It needs a balanced panel, a 0/1 treatment that stays on, and weights that are constant within a unit. With covariates, ' +
      'the two comparisons of a pair cannot be told apart, and a further part comes from variation within timing groups.',
    "Differences from R's bacondecomp: with covariates it scales the pairs' weights to add up to 1 and reports the within " +
      'share apart; it labels the always treated by the first period; it takes no weights and does not check balance.',
  ],
  checkedAgainst: 'R bacondecomp 0.1.3 on the castle-doctrine and divorce data; a separate regression for every pair.',
  citations: [
    {
      key: 'goodmanbacon2021',
      authors: ['Goodman-Bacon, Andrew'],
      year: 2021,
      title: 'Difference-in-Differences with Variation in Treatment Timing',
      journal: 'Journal of Econometrics',
    },
  ],
  roles: { ...panelRoles, ...treatmentRoles, covariates: role.covariates, weights: role.weights },
  options: {},
  tables: {
    effect: { title: 'Two-way fixed-effects coefficient', term: 'Effect' },
    types: { title: 'By kind of comparison', term: 'Comparison', terms: typeLabels },
    comparisons: {
      title: 'Every comparison',
      term: 'Treated:control',
      fields: { type: 'Kind' },
      terms: typeLabels,
      secondary: true,
    },
  },
  scalars: { timingGroups: 'Timing groups' },
  sensitivity: { explainsEstimators: true },
  example: {
    title: 'What two-way fixed effects average',
    story:
      'The simulated wage subsidy, whose effect grows by 0.02 a year. Comparisons that use earlier adopters as controls ' +
      'subtract that growth, and pull the two-way coefficient below the true average of about 0.07.',
    spec: { columns: { outcome: 'log_jobs', unit: 'county', time: 'year', cohort: 'first_year' } },
  },
  misfit: needs({ balanced: true, adoption: {} }),
  equivalents,
  exampleData: countySubsidies,
  run: ({ data }, { notes }) => decomposeTwoWay(data, notes),
});
