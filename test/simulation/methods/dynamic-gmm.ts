import { runSpec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { mean, range, standardDeviation } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import type { Simulation } from '../simulation';

const DRAWS = 500;
const targets = [
  { estimator: 'difference', centre: 0.697, spread: 0.15, se: 0.15, tolerance: 0.03 },
  { estimator: 'system', centre: 0.831, spread: 0.057, se: 0.055, tolerance: 0.012 },
];

const panel = (random: Random) =>
  range(200).flatMap((unit) => {
    const effect = random.normal();
    let y = effect / 0.2 + random.normal() / 0.6;
    return range(7).map((time) => ({ unit, time, y: time === 0 ? y : (y = 0.8 * y + effect + random.normal()) }));
  });

export default {
  note: `A stationary autoregression with coefficient 0.8, 200 units and 7 periods, estimated in two steps. ${DRAWS} draws, against an independent calculation with as many.`,
  async run() {
    const streams = Random.streams(1, 'dynamic-gmm');
    const checks = [];
    for (const { estimator, centre, spread, se, tolerance } of targets) {
      const spec = {
        method: 'dynamic-gmm',
        columns: { outcome: 'y', unit: 'unit', time: 'time' },
        options: { estimator, timeEffects: false },
      };
      const rows = [];
      for (const draw of range(DRAWS))
        rows.push((await runSpec(spec, tableOfRecords(panel(streams(draw))), { brief: true })).tables.coefficients[0]);
      const estimates = rows.map((row) => row.estimate);
      checks.push(
        { name: `${estimator}: mean`, got: mean(estimates), want: centre, tolerance },
        { name: `${estimator}: standard deviation`, got: standardDeviation(estimates), want: spread, tolerance },
        {
          name: `${estimator}: mean standard error`,
          got: mean(rows.map((row) => row.se)),
          want: se,
          tolerance: tolerance / 2,
        },
      );
    }
    return checks;
  },
} satisfies Simulation;
