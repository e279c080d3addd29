import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import { panelRoles, role, treatmentRoles } from '../../../contract/roles';
import { cellFields, cohortTableInfo } from '../cells/cohort-tables';
import { countySubsidies } from '../example-data';
import { estimateRolling } from './estimate';
import { equivalents } from './equivalents';
import { inferenceLabels, options } from './options';

export const rollingDid = defineMethod({
  id: 'rolling-did',
  version: 1,
  family: 'did',
  title: 'Lee-Wooldridge rolling DiD',
  summary: 'Cohort effects measured from all earlier periods, for precision, with a trend for each unit if wished.',
  about: [
    "For each cohort, every unit's mean (or line) over that cohort's periods before treatment is subtracted from its later " +
      'outcomes. Each treated period is then a cross-section, to which regression adjustment, weighting, both, or matching is ' +
      "applied. The cells are averaged as in Callaway-Sant'Anna. Using the whole past is usually more precise than using one " +
      'base period, and asks trends to be parallel over all of it.',
    'Unbalanced panels are used as they are. Covariates and weights are fixed at their earliest values. Leads are placebo ' +
      'cells: the first half of the untreated periods serves as the baseline for the rest.',
    'Matching has Abadie-Imbens errors for cells, but none for averages of cells that hold different units. The exact t ' +
      'test is for a handful of treated units; it assumes normal errors, and its classical form equal variances.',
    'Differences from the paper: later cohorts also stop being controls during their anticipation, and the last cohort is ' +
      "never a control in a period in which it is treated, as that would contrast two treatments. The authors' lwdid holds " +
      "the treated covariate means and the cohort sizes fixed and rebases its plot at -1; here errors follow Stata's teffects, " +
      "which the paper's own scripts use.",
  ],
  checkedAgainst:
    "Cell estimates and errors from Stata's teffects (ipwra, psmatch) on the authors' data, R's Matching and lwdidR; " +
    'the pooled regression of Theorem 3.1; matching against an all-pairs search.',
  citations: [
    {
      key: 'lee2023',
      authors: ['Lee, Soo Jeong', 'Wooldridge, Jeffrey M.'],
      year: 2023,
      title: 'A Simple Transformation Approach to Difference-in-Differences Estimation for Panel Data',
    },
  ],
  roles: {
    ...panelRoles,
    ...treatmentRoles,
    covariates: role.covariates,
    cluster: role.cluster,
    weights: role.weights,
  },
  options,
  tables: {
    ...cohortTableInfo,
    tests: {
      title: 'Placebo test',
      term: 'Test',
      terms: { placebo: 'All placebo cells are zero' },
      note: 'Wald chi-square.',
    },
    placebo: { title: 'Placebo cells', term: 'Cohort:period', fields: cellFields, secondary: true },
  },
  sensitivity: {
    trendsFrom: { method: 'csdid' },
    inference: Object.entries(inferenceLabels).map(([inference, label]) => ({
      label,
      options: { inference },
      needs: inference === 'collapsed' ? 'alikeClusters' : 'manyClusters',
    })),
    influence: ['cluster', 'cohort', 'period'],
    estimators: ['demean', 'detrend'].map((transform) => ({
      label: `Lee-Wooldridge, ${transform}ed`,
      options: { transform },
    })),
    placebos: ['time', 'space'],
    calibration: true,
    quick: { draws: 199 },
    pointOnly: { inference: 'analytic' },
  },
  example: {
    title: 'A wage subsidy, against the whole past',
    story:
      'The simulated wage subsidy, which raises log employment by 0.04 at once and by 0.02 more each year. Each county is ' +
      "measured from its mean over all earlier years, so the intervals are narrower than Callaway-Sant'Anna's.",
    spec: {
      columns: {
        outcome: 'log_jobs',
        unit: 'county',
        time: 'year',
        cohort: 'first_year',
        covariates: ['log_pop'],
        cluster: 'state',
      },
    },
  },
  misfit: needs({ panel: true, adoption: {} }),
  equivalents,
  exampleData: countySubsidies,
  run: ({ data, options: chosen }, context) => estimateRolling(data, chosen, context),
});
