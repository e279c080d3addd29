import { InputError } from '../../contract/errors';
import type { Notes } from '../../contract/notes';
import type { Row } from '../../contract/result';
import { quoted, suggestion } from '../../contract/wording';
import { waldStatistic } from '../../inference/linear/wald';
import { chiSquareTail } from '../../numerics/distributions';
import { fromRows, type Matrix } from '../../numerics/matrix';
import { multiplyVector, sandwich } from '../../numerics/products';
import { tabulate } from '../../numerics/vector';
import type { TestOptions } from './options';

/** R β = r */
export interface Hypothesis {
  readonly term: string;
  readonly weights: Matrix;
  readonly values: readonly number[];
}

function weightsOn(names: readonly string[], weights: Readonly<Record<string, number>>, option: string): Float64Array {
  const unknown = Object.keys(weights).find((term) => !names.includes(term));
  if (unknown === undefined)
    return tabulate(names.length, (k) => (Object.hasOwn(weights, names[k]) ? weights[names[k]] : 0));
  throw new InputError(
    `The option ${quoted(option)} names ${quoted(unknown)}, which is not a term. ${suggestion(unknown, names)}`,
  );
}

/** The joint null that the `test` terms are zero, then any other restrictions. */
export function hypothesesOf(names: readonly string[], { test = names, restrictions = [] }: TestOptions): Hypothesis[] {
  const zeros = [...new Set(test)].map((term) => weightsOn(names, { [term]: 1 }, 'test'));
  const joint = { term: 'wald', weights: fromRows(zeros), values: zeros.map(() => 0) };
  if (restrictions.length === 0) return [joint];
  const weights = fromRows(restrictions.map((one) => weightsOn(names, one.weights, 'restrictions')));
  return [joint, { term: 'restrictions', weights, values: restrictions.map(({ value }) => value) }];
}

/** Undefined when the covariance of R β is singular. */
export const waldOf = ({ weights, values }: Hypothesis, slopes: Float64Array, covariance: Matrix): number | undefined =>
  waldStatistic(
    multiplyVector(weights, slopes).map((value, k) => value - values[k]),
    sandwich(weights, covariance),
  );

export function testRows(
  hypotheses: readonly Hypothesis[],
  slopes: Float64Array,
  covariance: Matrix,
  notes: Notes,
): Row[] {
  return hypotheses.flatMap((hypothesis) => {
    const statistic = waldOf(hypothesis, slopes, covariance);
    const df = hypothesis.values.length;
    if (statistic !== undefined) return [{ term: hypothesis.term, statistic, df, p: chiSquareTail(statistic, df) }];
    notes.warn('A Wald test is withheld, because the covariance of its terms is singular. Test fewer terms at once.');
    return [];
  });
}
