import { entry, type Matrix, rowOf } from '../../../numerics/matrix';
import { dot, tabulate } from '../../../numerics/vector';

export const typeLabels = {
  treatedVsNever: 'Treated against never treated',
  earlierVsLater: 'Earlier against later treated',
  laterVsEarlier: 'Later against earlier treated',
  laterVsAlways: 'Later against always treated',
  bothTreated: 'Two timing groups',
  alwaysVsNever: 'Always against never treated',
  within: 'Within timing groups',
} as const;

/** Units that start treatment together. `start` is a period index: 0 for always, the number of periods for never. */
export interface TimingGroup {
  readonly label: string;
  readonly start: number;
  readonly share: number;
}

export interface Comparison {
  readonly term: string;
  readonly type: keyof typeof typeLabels;
  readonly estimate: number;
  readonly weight: number;
}

function scaledTo(total: number, comparisons: readonly Comparison[]): Comparison[] {
  const factor = total / comparisons.reduce((sum, { weight }) => sum + weight, 0);
  return comparisons.map((comparison) => ({ ...comparison, weight: comparison.weight * factor }));
}

/** Goodman-Bacon (2021), Theorem 1. `means` is groups by periods. */
export function plainComparisons(groups: readonly TimingGroup[], means: Matrix): Comparison[] {
  const periods = means.cols;
  const running = groups.map((_, group) => {
    const totals = new Float64Array(periods + 1);
    for (let t = 0; t < periods; t++) totals[t + 1] = totals[t] + entry(means, group, t);
    return totals;
  });
  const meanOver = (group: number, from: number, to: number): number =>
    (running[group][to] - running[group][from]) / (to - from);
  const comparisons = groups.flatMap(({ start, label, share }, own) =>
    groups.flatMap((control, other): Comparison[] => {
      if (other === own || start === 0 || start === periods) return [];
      const later = control.start > start;
      const [from, to] = later ? [0, control.start] : [control.start, periods];
      const change = (group: number): number => meanOver(group, start, to) - meanOver(group, from, start);
      const untreatedControl = control.start === periods ? 'treatedVsNever' : 'earlierVsLater';
      const treatedControl = control.start === 0 ? 'laterVsAlways' : 'laterVsEarlier';
      return [
        {
          term: `${label}:${control.label}`,
          type: later ? untreatedControl : treatedControl,
          estimate: change(own) - change(other),
          weight: share * control.share * (start - from) * (to - start),
        },
      ];
    }),
  );
  return scaledTo(1, comparisons);
}

/**
 * The between-group part with covariates, which carries `share` of the weight. Groups are in order of start; `residuals`
 * holds the means of the treatment after covariates and both effects are removed.
 */
export function adjustedComparisons(
  groups: readonly TimingGroup[],
  means: Matrix,
  residuals: Matrix,
  share: number,
): Comparison[] {
  const gap = (of: Matrix, a: number, b: number): Float64Array =>
    tabulate(of.cols, (t) => rowOf(of, a)[t] - rowOf(of, b)[t]);
  const comparisons = groups.flatMap((earlier, a) =>
    groups.flatMap((later, b): Comparison[] => {
      const z = gap(residuals, a, b);
      if (b <= a || dot(z, z) < 1e-20) return [];
      const [always, never] = [earlier.start === 0, later.start === means.cols];
      return [
        {
          term: always && !never ? `${later.label}:${earlier.label}` : `${earlier.label}:${later.label}`,
          type: always ? (never ? 'alwaysVsNever' : 'laterVsAlways') : never ? 'treatedVsNever' : 'bothTreated',
          estimate: dot(z, gap(means, a, b)) / dot(z, z),
          weight: earlier.share * later.share * dot(z, z),
        },
      ];
    }),
  );
  return scaledTo(share, comparisons);
}
