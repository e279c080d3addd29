import { Random } from '../../../engine/numerics/random';
import { dot, mean, range } from '../../../engine/numerics/vector';
import { effectOf, fieldOf, longTable, runner } from '../../support/donor-panel';
import { autoregression, threeFactors } from '../donor-designs';
import type { Check, Simulation } from '../simulation';

const run = runner('hcw', { brief: true });

const FINER_GRID =
  'Ours predicts better. The paper does not state its grid of penalties: cut to its largest 70, ours keeps 5.1 donors ' +
  'on average, as the paper does, and its error is 0.204.';

const tableOne = [
  { name: 'normal', noise: (random: Random) => random.normal(), errors: [0.114, 0.055, 0.028, 0.014] },
  { name: 'uniform', noise: (random: Random) => 4 * random.uniform() - 2, errors: [0.157, 0.075, 0.036, 0.019] },
];

async function meanOver(draws: number, stream: string, value: (random: Random) => Promise<number>) {
  const streams = Random.streams(1, stream);
  let total = 0;
  for (const index of range(draws)) total += await value(streams(index));
  return total / draws;
}

async function predictionError(random: Random, variance: number, selection: string) {
  const factors = threeFactors(random, 35, -0.68, 1);
  const y = range(31).map(() => {
    const loadings = random.normals(3).map((draw) => 1 + draw);
    return factors.map((values) => 1 + dot(loadings, values) + Math.sqrt(variance) * random.normal());
  });
  const gaps = fieldOf(await run(longTable(y, [25]), { selection }), 'path', 'gap');
  return mean(gaps.slice(25).map((gap) => gap * gap));
}

export default {
  note: "Tables 1 (three units, all donors, 5,000 draws) and 2 (30 donors, 25 earlier periods, 500 draws) of Li's dissertation.",
  async run() {
    const checks: Check[] = [];
    const check = (name: string, got: number, want: number, explanation?: string) =>
      checks.push({ name, got, want, tolerance: 0.15 * want, explanation });
    for (const { name, noise, errors } of tableOne) {
      for (const [size, start] of [50, 100, 200, 400].entries()) {
        const got = await meanOver(5000, `${name}/${start}`, async (random) => {
          const factor = autoregression(random, start + (2 * start) / 5, 0.5);
          const y = range(3).map(() => factor.map((value) => 1 + value + noise(random)));
          return effectOf(await run(longTable(y, [start]), { selection: 'none' })).estimate ** 2;
        });
        check(`${name} errors, ${start} periods: MSE of the effect`, got, errors[size]);
      }
    }
    for (const [variance, want] of [
      [1, 1.771],
      [0.5, 0.962],
      [0.1, 0.216],
    ]) {
      const got = await meanOver(500, `lasso/${variance}`, (random) => predictionError(random, variance, 'lasso'));
      check(`lasso, noise variance ${variance}: prediction MSE`, got, want, variance === 0.1 ? FINER_GRID : undefined);
    }
    return checks;
  },
} satisfies Simulation;
