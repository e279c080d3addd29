import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import type { Row } from '../../../contract/result';
import { range } from '../../../numerics/vector';
import { coefficientRows } from '../scores';
import { estimate, type Estimated, type Search } from './estimate';
import { infer, type InferencePlan, residualDf } from './inference';
import { isSound } from './problem';

export interface Variation {
  readonly choice: 'factors' | 'bandwidth';
  readonly value: number;
  readonly rows: readonly Row[];
}

/** The estimates for 0 to `most` factors and, with a feedback correction, for bandwidths 1 to 8 on the one fit. */
export async function vary(
  main: Estimated,
  search: Search,
  plan: InferencePlan,
  most: number,
  level: number,
  context: RunContext,
): Promise<Variation[]> {
  const variations: Variation[] = [];
  function add(choice: Variation['choice'], value: number, estimated: Estimated, own: InferencePlan): void {
    const found = attempt(() => infer(estimated, own));
    if (found instanceof InputError || !isSound(estimated.fit)) {
      context.notes.warn(`The sensitivity table leaves out ${choice} = ${value}, where no reliable fit was found.`);
    } else variations.push({ choice, value, rows: coefficientRows(plan.names, found.slopes, found.covariance, level) });
  }
  for (const rank of range(most + 1)) {
    const problem = { ...main.problem, rank };
    if (residualDf(problem) <= 0) break;
    add('factors', rank, rank === main.problem.rank ? main : await estimate(problem, search, context), plan);
  }
  if (plan.bias.terms.includes('feedback')) {
    for (let bandwidth = 1; bandwidth <= 8; bandwidth++)
      add('bandwidth', bandwidth, main, { ...plan, bias: { ...plan.bias, bandwidth } });
  }
  return variations;
}

export const variationRows = (variations: readonly Variation[]): Row[] =>
  variations.flatMap(({ choice, value, rows }) =>
    rows.map((row) => ({ ...row, term: `${choice}:${value}:${row.term}`, label: `${row.term}, ${choice} = ${value}` })),
  );
