import { Random } from '../../../engine/numerics/random';
import { range } from '../../../engine/numerics/vector';
import { longTable, runner } from '../../support/donor-panel';
import { valueAt } from '../../support/value-at';
import { autoregression } from '../donor-designs';
import type { Check, Simulation } from '../simulation';

const DRAWS = 5000;
const run = runner('augmented-did', { brief: true });

/** Mean squared errors by design, for 25, 50 and 100 earlier periods. */
const targets = {
  did: [
    [0.2155, 0.1697, 0.1506],
    [1.544, 1.305, 1.185],
    [1.765, 3.686, 9.921],
  ],
  full: [
    [0.8506, 0.2546, 0.1177],
    [0.7807, 0.2346, 0.1066],
    [0.8511, 0.2603, 0.1191],
  ],
};

function draw(random: Random, design: number, start: number) {
  const factor = autoregression(random, start + 25, 0.8);
  const y = range(11).map((unit) => {
    const loading = random.uniform() + (unit === 0 && design === 1 ? 0 : 1);
    const slope = unit > 0 && design === 2 ? 0.3 : 0.25;
    return factor.map((value, t) => slope * t + loading * value + random.normal());
  });
  return longTable(y, [start]);
}

export default {
  note: "Table 4 of Li's dissertation: one treated unit, 10 controls, 25 treated periods, 5,000 draws. The effect cancels from the error, so none is added.",
  async run() {
    const checks: Check[] = [];
    for (const design of range(3)) {
      for (const [size, start] of [25, 50, 100].entries()) {
        const streams = Random.streams(1, `${design}/${start}`);
        const errors = { did: 0, full: 0 };
        for (const index of range(DRAWS)) {
          const result = await run(draw(streams(index), design, start));
          for (const model of ['did', 'full'] as const)
            errors[model] += valueAt(result, `comparison/${model}/estimate`) ** 2 / DRAWS;
        }
        for (const model of ['did', 'full'] as const) {
          const want = targets[model][design][size];
          checks.push({
            name: `DGP${design + 1}, ${start} periods, ${model}: MSE`,
            got: errors[model],
            want,
            tolerance: 0.15 * want,
          });
        }
      }
    }
    return checks;
  },
} satisfies Simulation;
