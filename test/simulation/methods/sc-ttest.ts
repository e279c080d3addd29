import { fromRows, toRows } from '../../../engine/numerics/matrix';
import { Random } from '../../../engine/numerics/random';
import { svd } from '../../../engine/numerics/svd';
import { dot, mean, range } from '../../../engine/numerics/vector';
import { solveWeights } from '../../../engine/numerics/weights';
import { effectOf, longTable, runner } from '../../support/donor-panel';
import { blend, minus, ones, plainOls } from '../../support/plain-weights';
import { autoregression, sharedSeries } from '../donor-designs';
import type { Check, Simulation } from '../simulation';

const [DRAWS, T, T0] = [2000, 46, 30];
const FILE = 'data/sweden-carbon-tax.csv';
const run = runner('sc-ttest', { brief: true });

async function summarise(stream: string, folds: number, draw: (random: Random) => number[][]) {
  const streams = Random.streams(1, stream);
  const effects: Record<string, number>[] = [];
  for (const index of range(DRAWS))
    effects.push(effectOf(await run(longTable(draw(streams(index)), [T0]), { folds, level: 0.9 })));
  return {
    bias: mean(effects.map(({ estimate }) => estimate)),
    coverage: mean(effects.map(({ lower, upper }) => Number(lower <= 0 && upper >= 0))),
    length: mean(effects.map(({ lower, upper }) => upper - lower)),
  };
}

function fitAutoregression(series: number[]) {
  const { coefficients, rss } = plainOls([ones(series.length - 1), series.slice(0, -1)], series.slice(1));
  return { rho: coefficients[1], innovation: Math.sqrt(rss / (series.length - 1)) };
}

/** The paper's factor model, fitted to the Swedish data. */
async function calibrate() {
  const { Sweden: treated, ...others } = await sharedSeries(FILE, 'country', 'year', 'co2');
  const donors = Object.values(others);
  const candidates = fromRows(donors.map((row) => row.slice(0, T0)));
  const weights = [...solveWeights({ candidates, target: treated.slice(0, T0), sumToOne: true }).weights];
  const detrended = donors.map((row) => plainOls([ones(T), range(T)], row).residuals);
  const { u, values, v } = svd(fromRows(detrended));
  const loadings = toRows(u).map((row) => range(4).map((k) => row[k] * values[k]));
  const remainders = detrended.map((row, j) =>
    fitAutoregression(
      minus(
        row,
        toRows(v).map((factors) => dot(loadings[j], factors)),
      ),
    ),
  );
  return {
    weights,
    loadings,
    remainders,
    noise: fitAutoregression(minus(treated, blend(donors, weights)).slice(0, T0)).innovation,
  };
}

const designs = [
  { name: 'DGP1', misspecified: false, slope: () => 0, coverage: [0.91, 0.9], length: [0.09, 0.07] },
  { name: 'DGP3', misspecified: true, slope: () => 0, coverage: [0.9, 0.9], length: [0.68, 0.56] },
  { name: 'DGP4', misspecified: true, slope: () => 1, coverage: [0.89, 0.89], length: [0.67, 0.56] },
  {
    name: 'DGP6',
    misspecified: false,
    slope: (donor: number) => (donor === 0 ? 2 : 1),
    coverage: [0.81, 0.78],
    length: [0.08, 0.06],
  },
];

export default {
  note: 'Figure 1 and Table 3 of Chernozhukov, Wüthrich and Zhu, the second calibrated to the Swedish carbon tax: 90% intervals, 2,000 draws.',
  needs: [FILE],
  async run() {
    const shifted = await summarise('figure 1', 3, (random) => {
      const donors = range(14).map((j) => range(T).map(() => (j < 3 ? 2 : 0) + random.normal()));
      return [
        autoregression(random, T, 0.31).map((error, t) => 2 + (donors[0][t] + donors[1][t] + donors[2][t]) / 3 + error),
        ...donors,
      ];
    });
    const checks: Check[] = [
      { name: 'Figure 1: bias', got: shifted.bias, want: 0, tolerance: 0.04 },
      { name: 'Figure 1: coverage', got: shifted.coverage, want: 0.895, tolerance: 0.025 },
    ];
    const { weights, loadings, remainders, noise } = await calibrate();
    for (const { name, misspecified, slope, coverage, length } of designs) {
      const draw = (random: Random) => {
        const factors = range(T).map(() => random.normals(4).map((value) => value / Math.sqrt(T - 1)));
        const donors = remainders.map(({ rho, innovation }, j) =>
          autoregression(random, T, rho, innovation).map(
            (own, t) => slope(j) * (t + 1) + dot(loadings[j], factors[t]) + own,
          ),
        );
        const mix = blend(donors, misspecified ? weights.map((_, j) => [-3, 3, 1][j] ?? 0) : weights);
        return [
          autoregression(random, T, 0.31, noise).map((error, t) => (misspecified ? 2 : 0) + mix[t] + error),
          ...donors,
        ];
      };
      for (const [k, folds] of [3, 4].entries()) {
        const found = await summarise(name, folds, draw);
        checks.push(
          { name: `${name}, ${folds} folds: coverage`, got: found.coverage, want: coverage[k], tolerance: 0.03 },
          {
            name: `${name}, ${folds} folds: length`,
            got: found.length,
            want: length[k],
            tolerance: 0.01 + 0.05 * length[k],
          },
        );
      }
    }
    return checks;
  },
} satisfies Simulation;
