import { runSpec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { range } from '../../../engine/numerics/vector';
import { numberColumn, tableOfRecords, withColumn } from '../../../engine/panel/table';
import { valueAt } from '../../support/value-at';
import type { Simulation } from '../simulation';

const DRAWS = 2000;
const spec = {
  method: 'panel-regression',
  columns: { outcome: 'y', unit: 'unit', time: 'time', covariates: ['x'] },
  options: { vcov: 'iid' },
};

export default {
  note: `Thirty units seen for one to eight periods, with normal errors and no unit effect, so the F test is exact. ${DRAWS} draws.`,
  async run() {
    const random = Random.seeded(1);
    const records = range(30).flatMap((unit) =>
      range(1 + (unit % 8)).map((time) => ({ unit, time, x: unit / 10 + random.normal() })),
    );
    const table = tableOfRecords(records);
    let rejected = 0;
    for (let draw = 0; draw < DRAWS; draw++) {
      const y = random.normals(records.length).map((error, row) => records[row].x + error);
      rejected += Number(
        valueAt(await runSpec(spec, withColumn(table, numberColumn('y', y)), { brief: true }), 'tests/unitEffects/p') <
          0.05,
      );
    }
    return [{ name: 'The test for unit effects rejects', got: rejected / DRAWS, want: 0.05, tolerance: 0.015 }];
  },
} satisfies Simulation;
