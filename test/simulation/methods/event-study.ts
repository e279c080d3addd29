import { runSpec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { range } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import { valueAt } from '../../support/value-at';
import { threeCohorts } from '../designs/three-cohorts';
import type { Simulation } from '../simulation';

const DRAWS = 2000;
const columns = { outcome: 'y', unit: 'unit', time: 'time', cohort: 'cohort' };
const run = (records, options = {}) =>
  runSpec({ method: 'event-study', columns, options }, tableOfRecords(records), { brief: true });

const noEffect = (random: Random) =>
  range(30).flatMap((unit) => {
    let y = random.normal() / Math.sqrt(0.75);
    return range(10).map((t) => ({ unit, time: t + 1, cohort: unit < 8 ? 7 : 0, y: (y = 0.5 * y + random.normal()) }));
  });

const exact = {
  sunAbraham: { '-7': 0, '-2': 0, 0: 2, 2: 6, 3: 10, 6: 21 },
  twfe: { '-7': 2.106815, '-4': 1.23165, '-2': 0.18379, 0: 1.827411, 2: 6.355732 },
};

export default {
  note:
    'A noise-free panel of three cohorts with different effects, where the answers are exact. Then the size of the pre-trend test with 30 units, 8 of them ' +
    `treated, and AR(1) errors: ${DRAWS} draws, against an independent calculation with 20,000.`,
  async run() {
    const checks = [];
    for (const [estimator, wanted] of Object.entries(exact)) {
      const result = await run(threeCohorts(), { estimator });
      for (const [time, want] of Object.entries(wanted)) {
        checks.push({
          name: `${estimator} at ${time}`,
          got: valueAt(result, `event/${time}/estimate`),
          want,
          tolerance: estimator === 'twfe' ? 1e-6 : 1e-9,
        });
      }
    }
    const [streams, results] = [Random.streams(1, 'event-study'), []];
    for (const draw of range(DRAWS)) results.push(await run(noEffect(streams(draw))));
    const rate = (test) => results.filter((result) => valueAt(result, `tests/${test}/p`) < 0.05).length / DRAWS;
    return [
      ...checks,
      { name: 'AHT denominator df', got: valueAt(results[0], 'tests/pretrend/df2'), want: 8.467018, tolerance: 1e-6 },
      { name: 'Conventional test rejects', got: rate('pretrend:standard'), want: 0.207, tolerance: 0.035 },
      { name: 'AHT test rejects', got: rate('pretrend'), want: 0.025, tolerance: 0.013 },
    ];
  },
} satisfies Simulation;
