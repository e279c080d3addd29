import type { Citation, TableInfo } from '../../contract/method';
import { choice, integer, list, map, number, option, record, text } from '../../contract/options';
import { type Role, role } from '../../contract/roles';
import type { Procedure } from '../../contract/sensitivity';

// What the methods built on least squares declare alike.

export const regressionRoles = {
  fixedEffects: {
    label: 'Fixed effects',
    help: 'Columns whose levels each get their own intercept. Your list replaces the default, and an empty one means none.',
    auto: 'Unit and time',
    accepts: 'any',
    many: true,
  },
  cluster: {
    ...role.cluster,
    help: 'Errors may be correlated within these groups. Choose one column or two.',
    many: true,
    most: 2,
  },
  weights: role.weights,
} as const satisfies Record<string, Role>;

export const basicVariances = {
  iid: 'Classical',
  HC1: 'Heteroskedasticity-robust (HC1)',
  CR0: 'Clustered, uncorrected (CR0)',
  CR1: 'Clustered, G/(G−1) (CR1)',
  CR1S: 'Clustered, as in Stata (CR1S)',
} as const;

export const varianceLabels = {
  ...basicVariances,
  CR2: 'Clustered, bias-reduced (CR2)',
  CR3: 'Clustered, conservative (CR3)',
  jackknife: 'Cluster jackknife',
} as const;

export const fixedDfLabels = {
  clusters: 'Clusters less one',
  residual: 'Residual',
  normal: 'Infinite (normal)',
} as const;

export const varianceOptions = {
  vcov: option(choice(varianceLabels), {
    label: 'Standard errors',
    help: 'CR2 stays reliable when clusters are few or unequal, or few of them are treated. CR1S matches Stata and fixest, and is the default with two cluster columns. With no clusters the default is HC1.',
    auto: 'CR2, where it applies',
  }),
  df: option(choice({ satterthwaite: 'Satterthwaite (CR2 only)', ...fixedDfLabels }), {
    label: 'Degrees of freedom',
    help: 'For p-values and intervals. Satterthwaite’s give each estimate its own, from how many clusters inform it.',
    auto: 'To suit the standard errors',
    advanced: true,
  }),
  workingModel: option(choice({ identity: 'Sampling or population weights', inverseWeights: 'Precision weights' }), {
    label: 'What the weights are',
    help: 'CR2 corrects for equal error variances or, with precision weights, for variances inverse to the weights.',
    default: 'identity',
    advanced: true,
  }),
  fixedEffectsDf: option(choice({ nonnested: 'Those not nested in clusters (reghdfe)', full: 'All of them (areg)' }), {
    label: 'Fixed effects that CR1S counts',
    help: 'Which fixed effects count as parameters in the factor (N−1)/(N−K).',
    default: 'nonnested',
    advanced: true,
  }),
  singletons: option(choice({ drop: 'Drop', keep: 'Keep' }), {
    label: 'Rows alone in a fixed effect',
    help: 'They leave the slopes unchanged, but keeping them inflates the counts of rows and clusters.',
    default: 'drop',
    advanced: true,
  }),
};

const whenBootstrapped = { bootstrap: ['wild'] };

export const bootstrapOptions = {
  bootstrap: option(choice({ none: 'None', wild: 'Wild cluster bootstrap' }), {
    label: 'Bootstrap',
    help: 'Adds a p-value and an interval from the wild cluster bootstrap, with the null imposed.',
    default: 'none',
  }),
  draws: option(integer({ min: 1, max: 10_000_000 }), {
    label: 'Bootstrap draws',
    help: 'When there are no more distinct draws than this, each is used once.',
    default: 9999,
    when: whenBootstrapped,
  }),
  bootstrapWeights: option(choice({ rademacher: 'Rademacher (two values)', webb: 'Webb (six values)' }), {
    label: 'Bootstrap weights',
    help: 'With very few clusters, two values give too few distinct draws.',
    auto: 'Webb below 12 clusters, else Rademacher',
    when: whenBootstrapped,
    advanced: true,
  }),
};

export const testsOption = option(
  list(
    record({
      name: option(text(), { label: 'Name', help: 'The test’s row in the table.', required: true }),
      terms: option(list(text('term'), { minLength: 1 }), {
        label: 'Terms that are all zero',
        help: 'Give these or restrictions.',
      }),
      rows: option(list(map('term', number()), { minLength: 1 }), {
        label: 'Restrictions',
        help: 'Each is a sum of terms times multipliers.',
      }),
      rhs: option(list(number()), { label: 'Equal to', help: 'One value for each term or restriction.', auto: 'Zero' }),
    }),
  ),
  { label: 'Joint tests', help: 'Test several coefficients, or sums of them, at once.', auto: 'None', advanced: true },
);

/** What each variance needs in order to keep its size. */
export const varianceNeeds = {
  iid: 'independence',
  HC1: 'independence',
  CR1S: 'manyClusters',
  CR2: 'severalTreated',
  jackknife: 'severalTreated',
} as const;

export const procedures: readonly Procedure[] = [
  ...(['CR2', 'CR1S', 'jackknife', 'HC1'] as const).map((vcov) => ({
    label: varianceLabels[vcov],
    options: { vcov, df: null, bootstrap: 'none' },
    needs: varianceNeeds[vcov],
  })),
  {
    label: 'Wild cluster bootstrap',
    options: { vcov: 'CR1S', df: null, bootstrap: 'wild' },
    row: { table: 'bootstrap' },
    needs: 'severalTreated',
  },
];

export const sharedTables = {
  coefficients: { title: 'Coefficients', term: 'Term' },
  covariance: { title: 'Covariance of the estimates', term: 'Pair', secondary: true },
  bootstrap: {
    title: 'Wild cluster bootstrap',
    term: 'Term',
    fields: { draws: 'Draws' },
    note: 'The null is imposed and the statistic uses the CR1S standard error. The interval holds the values that the test does not reject.',
  },
} as const satisfies Record<string, TableInfo>;

export const sampleScalars = {
  droppedMissing: 'Rows dropped: missing or zero weight',
  droppedSingletons: 'Rows dropped: alone in a fixed effect',
  parameters: 'Parameters, with fixed effects',
};

export const smallSampleCitations: readonly Citation[] = [
  {
    key: 'pustejovsky2018small',
    authors: ['Pustejovsky, James E.', 'Tipton, Elizabeth'],
    year: 2018,
    title: 'Small-Sample Methods for Cluster-Robust Variance Estimation and Hypothesis Testing in Fixed Effects Models',
    journal: 'Journal of Business & Economic Statistics',
  },
  {
    key: 'cameron2008bootstrap',
    authors: ['Cameron, A. Colin', 'Gelbach, Jonah B.', 'Miller, Douglas L.'],
    year: 2008,
    title: 'Bootstrap-Based Improvements for Inference with Clustered Errors',
    journal: 'Review of Economics and Statistics',
  },
];
