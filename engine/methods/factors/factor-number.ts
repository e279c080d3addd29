import { dot, mean, range, sum, tabulate } from '../../numerics/vector';

export const ruleLabels = {
  ic1: 'Bai-Ng IC1',
  ic2: 'Bai-Ng IC2',
  ic3: 'Bai-Ng IC3',
  pc1: 'Bai-Ng PC1',
  pc2: 'Bai-Ng PC2',
  pc3: 'Bai-Ng PC3',
  bic3: 'Bai-Ng BIC3',
  er: 'Eigenvalue ratio',
  gr: 'Growth ratio',
  ed: 'Edge distribution',
} as const;

export type FactorRule = keyof typeof ruleLabels;
type Criterion = Exclude<FactorRule, 'ed'>;

export interface RuleInput {
  readonly units: number;
  readonly periods: number;
  readonly maxFactors: number;
  /** Descending: all of them, or the first `maxFactors` + 5 with `total`. */
  readonly eigenvalues: ArrayLike<number>;
  /** The sum of all eigenvalues. */
  readonly total?: number;
  /** Bai and Ng's V(k) for k from 0, where it is not the sum of the later eigenvalues. */
  readonly unexplained?: ArrayLike<number>;
  /** Ahn and Horenstein's mock eigenvalue, which lets the two ratios choose no factor. */
  readonly mockEigenvalue?: boolean;
  /** The most rounds of Onatski's calibration; 10 by default. */
  readonly edgeRounds?: number;
}

/** The criteria at one number of factors; one that is not defined there is absent. */
export type Criteria = Partial<Record<Criterion, number>> & { readonly v: number };

/** The first place of the least score; absent scores are passed over. */
export function placeOfLeast(scores: ArrayLike<number | undefined>): number {
  let best = 0;
  for (let k = 1; k < scores.length; k++) if ((scores[k] ?? Infinity) < (scores[best] ?? Infinity)) best = k;
  return best;
}

/** Onatski (2010): the last gap wider than twice the slope of the spectrum's edge. */
function edgeDistribution(eigenvalue: (k: number) => number, maxFactors: number, rounds: number): number {
  let factors = maxFactors;
  for (let round = 0; round < rounds; round++) {
    const places = tabulate(5, (j) => (factors + j) ** (2 / 3));
    const centred = places.map((place) => place - mean(places));
    const edge = tabulate(5, (j) => eigenvalue(factors + j + 1));
    const least = 2 * Math.abs(dot(centred, edge) / dot(centred, centred));
    const isWide = (gap: number): boolean => gap >= least && gap > 0;
    factors = range(maxFactors + 1).findLast((k) => k > 0 && isWide(eigenvalue(k) - eigenvalue(k + 1))) ?? 0;
  }
  return factors;
}

/** Bai and Ng (2002), Ahn and Horenstein (2013) and Onatski (2010), for 0 to `maxFactors` factors. */
export function chooseFactors(input: RuleInput): { criteria: Criteria[]; choices: Record<FactorRule, number> } {
  const { units, periods, maxFactors, eigenvalues, total = sum(eigenvalues) } = input;
  const shorter = Math.min(units, periods);
  const cells = units * periods;
  const density = (units + periods) / cells;
  const penalties = [-density * Math.log(density), density * Math.log(shorter), Math.log(shorter) / shorter];
  // What rounding leaves of an exact fit must not look like more factors.
  const cleaned = (value: number): number => (value > 1e-13 * total ? value : 0);
  const eigenvalue = (k: number): number => (k === 0 ? total / Math.log(shorter) : cleaned(eigenvalues[k - 1] ?? 0));
  const tails = [total];
  for (let k = 1; k <= maxFactors + 1; k++) tails.push(cleaned(tails[k - 1] - eigenvalue(k)));
  const unexplained = (k: number): number => cleaned(input.unexplained?.[k] ?? tails[k]);
  const growth = (k: number): number => (eigenvalue(k) > 0 ? Math.log1p(eigenvalue(k) / tails[k]) : 0);
  const defined = (ratio: number): number | undefined => (Number.isNaN(ratio) ? undefined : ratio);

  const criteria = range(maxFactors + 1).map((k): Criteria => {
    const v = unexplained(k);
    const noise = k * unexplained(maxFactors);
    const [ic1, ic2, ic3] = penalties.map((penalty) => Math.log(v) + k * penalty);
    const [pc1, pc2, pc3] = penalties.map((penalty) => v + noise * penalty);
    const bic3 = v + (noise * (units + periods - k) * Math.log(cells)) / cells;
    const baiNg = { v, ic1, ic2, ic3, pc1, pc2, pc3, bic3 };
    if (k === 0 && !input.mockEigenvalue) return baiNg;
    return { ...baiNg, er: defined(eigenvalue(k) / eigenvalue(k + 1)), gr: defined(growth(k) / growth(k + 1)) };
  });
  const choose = (rule: FactorRule): number => {
    if (rule === 'ed') return edgeDistribution(eigenvalue, maxFactors, input.edgeRounds ?? 10);
    const sign = rule === 'er' || rule === 'gr' ? -1 : 1;
    return placeOfLeast(criteria.map(({ [rule]: score }) => score && sign * score));
  };
  const rules = Object.keys(ruleLabels) as FactorRule[];
  const choices = Object.fromEntries(rules.map((rule) => [rule, choose(rule)])) as Record<FactorRule, number>;
  return { criteria, choices };
}
