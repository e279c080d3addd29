import { runSpec } from '../../../engine';
import { readTable } from '../../../projects/import';
import { sharedPath } from '../../support/shared';
import { valueAt } from '../../support/value-at';
import type { Check, Simulation } from '../simulation';

const DATA = 'data/democracy-growth.csv';

/** Lags and factors; then the effect, persistence and the long-run effect, each with its standard error. */
const table4 = [
  [1, 0, 0.977, 0.245, 0.98, 0.004, 49.909, 19.761],
  [1, 1, 0.767, 0.235, 0.96, 0.005, 19.209, 6.991],
  [1, 2, 0.768, 0.223, 0.973, 0.003, 28.125, 9.233],
  [1, 3, 0.833, 0.228, 0.968, 0.003, 25.93, 8.035],
  [2, 0, 0.608, 0.237, 0.973, 0.004, 22.314, 10.459],
  [2, 1, 0.546, 0.235, 0.956, 0.005, 12.418, 5.979],
  [2, 2, 0.555, 0.219, 0.968, 0.003, 17.355, 7.306],
  [2, 3, 0.559, 0.218, 0.967, 0.003, 16.743, 6.956],
  [4, 0, 0.725, 0.236, 0.967, 0.004, 22.221, 8.708],
  [4, 1, 0.519, 0.227, 0.958, 0.004, 12.334, 5.78],
  [4, 2, 0.606, 0.221, 0.964, 0.003, 17.026, 6.626],
  [4, 3, 0.638, 0.22, 0.966, 0.003, 18.523, 6.853],
];

const figures = [
  ['effect', 'coefficients/democracy/estimate', 0.02],
  ['its s.e.', 'coefficients/democracy/se', 0.002],
  ['persistence', 'dynamics/persistence/estimate', 0.002],
  ['its s.e.', 'dynamics/persistence/se', 0.002],
  ['long run', 'longRun/democracy/estimate', 0.6],
  ['its s.e.', 'longRun/democracy/se', 0.6],
] as const;

/** Lags and factors at which the exact search runs off to imputed values above 100,000. */
const unbounded = ['1 2', '1 3', '2 3'];
const NO_MINIMUM = 'this sum of squares has no finite minimum, so the figure depends on where the search stops';

export default {
  note: 'Not a simulation: Table 4 of Czarnowske and Stammann (2026), the effect of democracy on 100 times log GDP per head, from the two "As published" presets. Without factors the tolerance is the rounding of the table. With factors it covers where EM and the optimiser stop, since most of these sums of squares have no finite minimum.',
  needs: [DATA],
  async run() {
    const data = await readTable(sharedPath(DATA));
    const columns = { outcome: 'log_gdp', unit: 'country', time: 'year', covariates: ['democracy'] };
    const checks: Check[] = [];
    for (const [lags, factors, ...printed] of table4) {
      const preset = factors ? 'published' : 'published-fixed-effects';
      const result = await runSpec({ method: 'ife', preset, columns, options: { lags, factors } }, data, {
        brief: true,
      });
      figures.forEach(([label, key, tolerance], place) => {
        const name = `p = ${lags}, R = ${factors}: ${label}`;
        const explanation = unbounded.includes(`${lags} ${factors}`) ? NO_MINIMUM : undefined;
        checks.push({
          name,
          got: valueAt(result, key),
          want: printed[place],
          tolerance: factors ? tolerance : 0.0006,
          explanation,
        });
      });
    }
    return checks;
  },
} satisfies Simulation;
