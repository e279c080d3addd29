import { InputError } from '../../contract/errors';
import type { Notes } from '../../contract/notes';
import { listed, quoted } from '../../contract/wording';
import type { LinearFit } from '../../inference/linear/fit';
import {
  defaultDf,
  type DfRule,
  isClustered,
  type Variance,
  type VarianceChoice,
  varianceOf,
  type VarianceType,
} from '../../inference/linear/variance';
import type { Factor } from '../../panel/factor';

export interface VarianceRequest {
  readonly vcov?: VarianceType;
  readonly df?: DfRule;
  readonly workingModel?: 'identity' | 'inverseWeights';
  readonly fixedEffectsDf?: 'nonnested' | 'full';
}

export const needsOneClusterColumn = (vcov: VarianceType): boolean => ['CR2', 'CR3', 'jackknife'].includes(vcov);

/** Refuses clusters that `user`, such as "The CR2 variance", cannot work with. */
export function requireClusters(clusters: readonly Factor[], user: string, oneColumn: boolean): void {
  if (clusters.length === 0)
    throw new InputError(`${user} needs clusters. Choose a "cluster" or a "unit" column, or another option.`);
  if (oneColumn && clusters.length > 1) {
    throw new InputError(
      `${user} takes one cluster column, but there are two: ${listed(clusters.map(({ name }) => quoted(name)))}. ` +
        'Keep one, or use CR1S alone, which allows two.',
      clusters.map(({ name }) => ({ label: `Cluster by ${name} only`, patch: { columns: { cluster: name } } })),
    );
  }
  const lone = clusters.find(({ count }) => count < 2);
  if (!lone) return;
  throw new InputError(
    `There is only one cluster: ${quoted(lone.name)} is ${quoted(lone.display(0))} in every row used. ${user} needs at ` +
      'least two. Cluster by another column.',
  );
}

export const misplacedSatterthwaite = (vcov: string): InputError =>
  new InputError(
    `Satterthwaite degrees of freedom ("df") go with the CR2 variance only, not with ${vcov}. Change one of them.`,
    [{ label: 'Use the usual degrees of freedom', patch: { options: { df: null } } }],
  );

/** Fills in the defaults, and refuses combinations that have no meaning. */
export function chooseVariance(request: VarianceRequest, clusters: readonly Factor[]): VarianceChoice {
  const {
    vcov = (['HC1', 'CR2', 'CR1S'] as const)[clusters.length],
    workingModel = 'identity',
    fixedEffectsDf,
  } = request;
  const df = request.df ?? defaultDf(vcov);
  if (isClustered(vcov)) requireClusters(clusters, `The ${vcov} variance`, needsOneClusterColumn(vcov));
  if (df === 'clusters') requireClusters(clusters, 'Taking "df" from the clusters', false);
  if (df === 'satterthwaite' && vcov !== 'CR2') throw misplacedSatterthwaite(vcov);
  return { vcov, df, clusters, fixedEffectsDf, workingModel: { kind: workingModel } };
}

/** The same clusters and conventions under another variance, with its usual degrees of freedom. */
export const withVariance = (choice: VarianceChoice, vcov: VarianceType): VarianceChoice => ({
  ...choice,
  vcov,
  df: defaultDf(vcov),
});

/** For a table's footer. */
export function describeVariance({ vcov, df, clusters }: VarianceChoice): string {
  if (vcov === 'iid') return 'classical standard errors';
  if (vcov === 'HC1') return 'heteroskedasticity-robust (HC1) standard errors';
  const by = listed(clusters.map(({ name }) => name));
  if (vcov === 'jackknife') return `cluster jackknife standard errors, by ${by}`;
  return `cluster-robust (${vcov}) standard errors, by ${by}${df === 'satterthwaite' ? ', with Satterthwaite degrees of freedom' : ''}`;
}

const dfWords = {
  satterthwaite:
    'Each estimate has its own Satterthwaite degrees of freedom, and joint tests are approximate Hotelling (AHT) tests.',
  clusters: 'Tests and intervals use the t distribution with one degree of freedom fewer than there are clusters.',
  residual: 'Tests and intervals use the t distribution with the residual degrees of freedom.',
  normal: 'Tests and intervals use the normal distribution.',
};

/** The chosen variance, with its conventions noted. */
export function notedVariance(fit: LinearFit, choice: VarianceChoice, notes: Notes): Variance {
  const variance = varianceOf(fit, choice);
  notes.convention(dfWords[choice.df]);
  if (choice.vcov === 'CR1S' && fit.factors.length > 0) {
    notes.convention(
      choice.fixedEffectsDf === 'full'
        ? 'CR1S counts every fixed effect as a parameter, as areg does.'
        : 'CR1S does not count fixed effects nested in the clusters as parameters, as in reghdfe, xtreg and fixest.',
    );
  }
  if (choice.vcov === 'CR2' && fit.weights) {
    const precision = choice.workingModel?.kind === 'inverseWeights';
    notes.convention(
      `CR2 takes the weights to be ${precision ? 'inverse error variances' : 'sampling or population weights'}.`,
    );
  }
  if (variance.clipped) {
    notes.warn(
      'The two-way clustered covariance had negative eigenvalues, which were set to zero. Compare with one-way clustering.',
    );
  }
  return variance;
}
