import { runSpec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { tableOfRecords } from '../../../engine/panel/table';
import { valueAt } from '../../support/value-at';
import { threeCohorts } from '../designs/three-cohorts';
import type { Simulation } from '../simulation';

const DRAWS = 2000;
const spec = { method: 'imputation-did', columns: { outcome: 'y', unit: 'unit', time: 'time', cohort: 'cohort' } };

export default {
  note:
    'Forty units in three cohorts and a never-treated group, with a mean effect of 8. Without noise the answers are exact. With standard normal noise, ' +
    `coverage over ${DRAWS} draws is set against an independent calculation with 20,000; it is short of 95% because the variance has no small-sample factor.`,
  async run() {
    const exact = await runSpec(spec, tableOfRecords(threeCohorts()));
    const wanted = { 'effect/ATT': 8, 'event/-1': 0, 'event/0': 2, 'event/2': 6, 'event/3': 10, 'event/6': 21 };
    const random = Random.seeded(1);
    let covered = 0;
    for (let draw = 0; draw < DRAWS; draw++) {
      const result = await runSpec(spec, tableOfRecords(threeCohorts(() => random.normal())), { brief: true });
      covered += Number(valueAt(result, 'effect/ATT/lower') < 8 && valueAt(result, 'effect/ATT/upper') > 8);
    }
    return [
      ...Object.entries(wanted).map(([key, want]) => ({
        name: `${key} without noise`,
        got: valueAt(exact, `${key}/estimate`),
        want,
        tolerance: 1e-9,
      })),
      { name: 'Coverage of the 95% interval', got: covered / DRAWS, want: 0.929, tolerance: 0.02 },
    ];
  },
} satisfies Simulation;
