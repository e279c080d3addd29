import { runSpec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { mean, range, sum } from '../../../engine/numerics/vector';
import { designColumns, designOne } from '../designs/latent-quantile';
import type { Simulation } from '../simulation';

const DRAWS = 20;

async function errors(options: Record<string, number | boolean>) {
  const draws: number[][] = [];
  for (const draw of range(DRAWS)) {
    const { table, median } = designOne(Random.streams(1, 'latent-quantile')(draw), 100, 100, 5);
    const { tables, scalars } = await runSpec({ method: 'latent-quantile', columns: designColumns(5), options }, table);
    draws.push([
      Number(scalars.rank === 1),
      1e4 * sum(tables.coefficients!.map(({ estimate }) => (Number(estimate) - 1) ** 2)),
      mean(tables.fitted!.map(({ estimate }, row) => (Number(estimate) - median[row]) ** 2)),
    ]);
  }
  return range(3).map((k) => mean(draws.map((one) => one[k])));
}

export default {
  note: `Design 1 of Belloni, Chen, Madrid Padilla and Wang (2023) at the median: 100 units, 100 periods, 5 covariates, ν₁ = 0.0001 and ν₂ = 10^-2.9; ${DRAWS} draws. The targets come from an independent implementation, since the paper's slope error of 1.85 is below the 3.1 of a median regression that knew the latent part.`,
  async run() {
    const [rankOne, slopes, quantile] = await errors({ nu1: 1e-4, nu2: 10 ** -2.9 });
    const [, plainSlopes, plainQuantile] = await errors({ nu1: 0, lowRank: false });
    return [
      { name: 'Share of draws with rank 1', got: rankOne, want: 1, tolerance: 0 },
      { name: 'Squared slope error × 10,000', got: slopes, want: 3.4, tolerance: 1.6 },
      { name: 'Quantile error', got: quantile, want: 0.0545, tolerance: 0.0055 },
      { name: 'No latent part: squared slope error × 10,000', got: plainSlopes, want: 29.5, tolerance: 15.5 },
      { name: 'No latent part: quantile error', got: plainQuantile, want: 4.23, tolerance: 0.01 },
    ];
  },
} satisfies Simulation;
