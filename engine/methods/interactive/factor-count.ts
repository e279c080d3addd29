import type { RunContext } from '../../contract/context';
import { InputError } from '../../contract/errors';
import type { Row } from '../../contract/result';
import { defineTask } from '../../contract/task';
import { counted } from '../../contract/wording';
import { symmetricEigenvalues } from '../../numerics/eigen';
import { type Matrix, matrix, rowOf, transpose } from '../../numerics/matrix';
import { gram, rowGram } from '../../numerics/products';
import { tabulate } from '../../numerics/vector';
import { chooseFactors } from '../factors/factor-number';
import { type Rule, rules } from './options';

export interface FactorCount {
  readonly most: number;
  /** μ_1, μ_2, ...: a few more than `most`. */
  readonly eigenvalues: Float64Array;
  /** Those of parallel analysis, when it ran. */
  readonly thresholds?: Float64Array;
  readonly choices: Partial<Record<Rule, number>>;
}

/** Schwert's rule on the shorter average side of the panel. */
export function defaultMostFactors(cells: number, units: number, periods: number): number {
  const side = cells / Math.max(units, periods);
  return Math.min(Math.ceil(12 * (side / 100) ** 0.25), Math.floor(side / 2));
}

export function requireRank(rank: number, units: number, periods: number, option: 'factors' | 'maxFactors'): void {
  const most = Math.min(units, periods) - 2;
  if (rank <= most) return;
  const size = `${counted(units, 'unit')} and ${counted(periods, 'period')}`;
  if (most < 0) throw new InputError(`A factor model cannot be fitted to ${size}. Check the unit and time columns.`);
  throw new InputError(
    `With ${size} there can be at most ${counted(most, 'factor')}, but "${option}" is ${rank}. Lower it.`,
  );
}

const spectrum = (a: Matrix): Float64Array => symmetricEigenvalues(a.rows < a.cols ? rowGram(a) : gram(a));

const shuffledSpectrum = defineTask('interactive/shuffled-spectrum', (gamma: Matrix) => {
  const byPeriod = transpose(gamma);
  return (_, random) => {
    const shuffled = matrix(byPeriod.rows, byPeriod.cols);
    for (let t = 0; t < byPeriod.rows; t++) {
      const [from, to] = [rowOf(byPeriod, t), rowOf(shuffled, t)];
      for (let i = 0; i < to.length; i++) {
        const j = random.below(i + 1);
        to[i] = to[j];
        to[j] = from[i];
      }
    }
    return spectrum(shuffled);
  };
});

const SHUFFLES = 199;

/** Every rule, on y − x'β̂ with zeros in the holes (Czarnowske and Stammann, Section 3). `rule` is the one in use. */
export async function countFactors(
  gamma: Matrix,
  cells: number,
  most: number,
  rule: Rule | number,
  context: RunContext,
): Promise<FactorCount> {
  const scale = gamma.data.length / cells ** 2;
  const all = spectrum(gamma).map((value) => scale * Math.max(value, 0));
  const input = { units: gamma.rows, periods: gamma.cols, maxFactors: most, eigenvalues: all };
  const { choices } = chooseFactors({ ...input, mockEigenvalue: true, edgeRounds: 5 });
  const eigenvalues = all.slice(0, most + 5);
  if (context.brief && rule !== 'pa') return { most, eigenvalues, choices };
  const spectra = await context.map(shuffledSpectrum, gamma, SHUFFLES, { label: 'Shuffling for parallel analysis' });
  const thresholds = tabulate(
    eigenvalues.length,
    (k) => 1.05 * scale * Math.max(...spectra.map((values) => values[k])),
  );
  const pa = eigenvalues.findIndex((value, k) => k === most || value <= thresholds[k]);
  return { most, eigenvalues, thresholds, choices: { ...choices, pa } };
}

/** The rule's choice, with what the user should know about it. */
export function chosenBy(rule: Rule, { most, choices }: FactorCount, { notes }: RunContext): number {
  const chosen = choices[rule]!;
  const [least, greatest] = [Math.min(...Object.values(choices)), Math.max(...Object.values(choices))];
  notes.convention(`The number of factors was chosen by the rule ${rules[rule]}, out of at most ${most}.`);
  if (chosen === most) {
    notes.warn(
      `The rule ${rules[rule]} chose ${counted(most, 'factor')}, the most allowed. Try another limit, and compare other rules.`,
    );
  }
  if (least < greatest) {
    notes.warn(
      `The rules disagree on the number of factors, from ${least} to ${greatest}. Check that the slopes settle as ` +
        'factors are added: too few bias them, while too many only cost precision.',
    );
  }
  return chosen;
}

export function countTables(count: FactorCount | undefined): { factorNumber?: Row[]; eigenvalues?: Row[] } {
  if (!count) return {};
  return {
    factorNumber: Object.entries(count.choices).map(([term, estimate]) => ({ term, estimate })),
    eigenvalues: Array.from(count.eigenvalues, (estimate, k) => ({
      term: String(k + 1),
      estimate,
      threshold: count.thresholds?.[k],
    })),
  };
}
