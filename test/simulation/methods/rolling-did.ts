import { runSpec, tableOf } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { mean, range, standardDeviation } from '../../../engine/numerics/vector';
import { valueAt } from '../../support/value-at';
import type { Simulation } from '../simulation';

const [DRAWS, N] = [1000, 1000];

const estimators = [
  { method: 'rolling-did', estimator: 'ra', spreads: [0.375, 0.382, 0.378] },
  { method: 'rolling-did', estimator: 'ipwra', spreads: [0.395, 0.411, 0.398] },
  { method: 'rolling-did', estimator: 'psm', spreads: [0.71, 0.673, 0.679] },
  { method: 'csdid', estimator: 'dr', spreads: [0.474, 0.486, 0.476] },
];

/** Also adds each treated unit's effects to `effects`, one list a period. */
function draw(random: Random, effects: number[][]) {
  const columns = { id: [], t: [], g: [], x1: [], x2: [], y: [] } as Record<string, number[]>;
  for (const id of range(N)) {
    const [x1, x2, level] = [random.gamma(12) / 3, Number(random.uniform() < 0.6), 2 + random.normal()];
    const a = x1 - 4;
    const treated = random.uniform() < 1 / (1 + Math.exp(1.2 - a / 2 + x2 - a ** 2 / 2));
    [1, 1.5, 0.8, 1.5, 2, 2.5].forEach((slope, period) => {
      const effect =
        treated && period > 2 ? [3, 4.5, 5.5][period - 3] + [0.5, 0.6, 1][period - 3] * (a / 2 + x2 / 3) : 0;
      if (treated && period > 2) effects[period - 3].push(effect);
      const y = period + 1 + level + slope * (a / 3 + x2 / 2) + 4 * random.normal() + effect;
      Object.entries({ id, t: period + 1, g: treated ? 4 : 0, x1, x2, y }).forEach(([name, value]) =>
        columns[name].push(value),
      );
    });
  }
  return tableOf(columns);
}

export default {
  note: `Lee and Wooldridge (2023), scenario 2C and Table 7.3: ${N} units, 6 periods, treatment from period 4, the outcome model right and the score wrong, ${DRAWS} draws. Means are set against the true mean effect on the treated in these draws. The paper prints 3.220, 4.802 and 5.959 for it, but its own formula puts the middle one near 4.77 given the other two.`,
  async run() {
    const streams = Random.streams(1, 'rolling-did');
    const byPeriod = () => range(3).map((): number[] => []);
    const [effects, found] = [byPeriod(), estimators.map(byPeriod)];
    for (const index of range(DRAWS)) {
      const table = draw(streams(index), effects);
      for (const [place, { method, estimator }] of estimators.entries()) {
        const columns = { outcome: 'y', unit: 'id', time: 't', cohort: 'g', covariates: ['x1', 'x2'] };
        const result = await runSpec({ method, columns, options: { estimator, inference: 'analytic' } }, table, {
          brief: true,
        });
        found[place].forEach((estimates, period) =>
          estimates.push(valueAt(result, `groupTime/4:${period + 4}/estimate`)),
        );
      }
    }
    return estimators.flatMap(({ method, estimator, spreads }, place) =>
      spreads.flatMap((spread, period) => {
        const [name, estimates, matching] = [
          `${method} ${estimator}, period ${period + 4}`,
          found[place][period],
          estimator === 'psm',
        ];
        return [
          {
            name: `${name}: mean`,
            got: mean(estimates),
            want: mean(effects[period]),
            tolerance: matching ? 0.2 : 0.05,
          },
          {
            name: `${name}: standard deviation`,
            got: standardDeviation(estimates),
            want: spread,
            tolerance: (matching ? 0.13 : 0.1) * spread,
          },
        ];
      }),
    );
  },
} satisfies Simulation;
