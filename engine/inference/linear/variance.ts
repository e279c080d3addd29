import { InputError } from '../../contract/errors';
import { quoted } from '../../contract/wording';
import { type Matrix, scale } from '../../numerics/matrix';
import { gram } from '../../numerics/products';
import type { Factor } from '../../panel/factor';
import type { WorkingModel } from './adjustment';
import { cr2 } from './cr2';
import { deleteClusters } from './deletion';
import type { LinearFit } from './fit';
import { clippedCovariance, nonNestedRank, plainSandwich } from './sandwich';

export type VarianceType = 'iid' | 'HC1' | 'CR0' | 'CR1' | 'CR1S' | 'CR2' | 'CR3' | 'jackknife';
export type DfRule = 'satterthwaite' | 'clusters' | 'residual' | 'normal';

export interface VarianceChoice {
  readonly vcov: VarianceType;
  readonly df: DfRule;
  /** None, one or two; CR2, CR3 and the jackknife take exactly one. */
  readonly clusters: readonly Factor[];
  readonly workingModel?: WorkingModel;
  /** Which fixed effects CR1S counts as parameters; by default those not nested in a cluster column. */
  readonly fixedEffectsDf?: 'nonnested' | 'full';
}

export interface Variance {
  readonly covariance: Matrix;
  /** Joint tests are the approximate Hotelling test, and `df` gives its eta. */
  readonly satterthwaite: boolean;
  /** Negative eigenvalues of a two-way covariance were set to zero. */
  readonly clipped?: boolean;
  /** The degrees of freedom for each set of contrasts. Ask for all at once: each call passes over the clusters. */
  df(sets: readonly Matrix[]): number[];
}

export const isClustered = (vcov: string): boolean => vcov.startsWith('CR') || vcov === 'jackknife';

export const defaultDf = (vcov: VarianceType): DfRule =>
  vcov === 'CR2' ? 'satterthwaite' : isClustered(vcov) ? 'clusters' : 'residual';

/** G: the smaller count where there are two cluster columns. */
export const clusterCount = (clusters: readonly Factor[]): number => Math.min(...clusters.map(({ count }) => count));

/** The parameters of a regression, and how many of them CR1S counts. */
export interface Counts {
  readonly rows: number;
  readonly parameters: number;
  readonly counted: number;
}

export function countsOf(
  fit: Pick<LinearFit, 'rows' | 'parameters' | 'absorber' | 'factors'>,
  { vcov, clusters, fixedEffectsDf }: Omit<VarianceChoice, 'df'>,
): Counts {
  const { rows, parameters, absorber } = fit;
  const all = vcov !== 'CR1S' || fixedEffectsDf === 'full';
  return { rows, parameters, counted: all ? parameters : parameters - absorber.rank + nonNestedRank(fit, clusters) };
}

/** What the plain sandwich is multiplied by. */
export function smallSampleFactor(
  { vcov, clusters }: Omit<VarianceChoice, 'df'>,
  { rows, parameters, counted }: Counts,
): number {
  if (vcov === 'HC1') return rows / (rows - parameters);
  if (vcov === 'CR0') return 1;
  const count = clusterCount(clusters);
  return (count / (count - 1)) * (vcov === 'CR1S' ? (rows - 1) / (rows - counted) : 1);
}

export const fixedDf = ({ df, clusters }: VarianceChoice, { rows, parameters }: Omit<Counts, 'counted'>): number =>
  df === 'normal' ? Infinity : df === 'residual' ? rows - parameters : clusterCount(clusters) - 1;

/** A covariance whose tests all have the same degrees of freedom. */
export const withFixedDf = (covariance: Matrix, df: number): Variance => ({
  covariance,
  satterthwaite: false,
  df: (sets) => sets.map(() => df),
});

function deletionCovariance(fit: LinearFit, cluster: Factor, vcov: VarianceType): Matrix {
  const { shifts, cr3Scores } = deleteClusters(fit, cluster);
  const lost = shifts.data.findIndex(Number.isNaN);
  if (lost >= 0) {
    throw new InputError(
      `${vcov === 'CR3' ? 'CR3' : 'The jackknife'} leaves out each cluster in turn, but without ${cluster.name} ` +
        `${quoted(cluster.display(Math.floor(lost / shifts.cols)))} a coefficient cannot be estimated, as when it is the ` +
        'only treated cluster. Choose another variance.',
      [{ label: 'Use CR2', patch: { options: { vcov: 'CR2', df: null } } }],
    );
  }
  return vcov === 'CR3' ? gram(cr3Scores) : scale(gram(shifts), 1 - 1 / cluster.count);
}

export const classicalCovariance = ({ bread, squares, rows, parameters }: LinearFit): Matrix =>
  scale(bread, squares.residual / (rows - parameters));

export function varianceOf(fit: LinearFit, choice: VarianceChoice): Variance {
  const { vcov, clusters, workingModel = { kind: 'identity' } } = choice;
  const df = fixedDf(choice, fit);
  if (vcov === 'iid') return withFixedDf(classicalCovariance(fit), df);
  if (vcov === 'CR3' || vcov === 'jackknife') return withFixedDf(deletionCovariance(fit, clusters[0], vcov), df);
  if (vcov === 'CR2') {
    const adjusted = cr2(fit, clusters[0], workingModel);
    return choice.df === 'satterthwaite' ? { ...adjusted, satterthwaite: true } : withFixedDf(adjusted.covariance, df);
  }
  const used = vcov === 'HC1' ? [] : clusters;
  const covariance = scale(plainSandwich(fit, used), smallSampleFactor(choice, countsOf(fit, choice)));
  const clipped = used.length > 1 ? clippedCovariance(covariance) : undefined;
  return { ...withFixedDf(clipped ?? covariance, df), clipped: clipped !== undefined };
}
