import { type Result, runSpec, type Spec, type Table } from '../../engine';
import { Random } from '../../engine/numerics/random';
import { mean, standardDeviation } from '../../engine/numerics/vector';
import { valueAt } from '../support/value-at';

/** Brief runs of one specification on `draws` seeded tables. */
export async function replicate(name: string, draws: number, table: (random: Random) => Table, spec: Spec) {
  const streamAt = Random.streams(1, name);
  const results: Result[] = [];
  for (let draw = 0; draw < draws; draw++) results.push(await runSpec(spec, table(streamAt(draw)), { brief: true }));
  return results;
}

export const meanAt = (results: Result[], key: string) => mean(results.map((result) => valueAt(result, key)));

export const shareWith = (results: Result[], key: string, value: number) =>
  mean(results.map((result) => Number(valueAt(result, key) === value)));

/** How the row `TABLE/TERM` does against the truth. A draw with no standard error counts as a rejection. */
export function performance(results: Result[], row: string, truth: number) {
  const errors = results.map((result) => valueAt(result, `${row}/estimate`) - truth);
  const ses = results.map((result) => valueAt(result, `${row}/se`));
  const coverage = mean(errors.map((error, draw) => Number(Math.abs(error) <= 1.959964 * ses[draw])));
  const rmse = Math.sqrt(mean(errors.map((error) => error ** 2)));
  return { bias: mean(errors), rmse, coverage, size: 1 - coverage, ratio: mean(ses) / standardDeviation(errors) };
}
