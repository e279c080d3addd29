import { runSpec } from '../../../engine';
import { range } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import { valueAt } from '../../support/value-at';
import type { Simulation } from '../simulation';

const targets = {
  'comparisons/35:never/weight': 0.368594,
  'comparisons/85:never/weight': 0.220762,
  'comparisons/35:85/weight': 0.279238,
  'comparisons/85:35/weight': 0.131406,
  'comparisons/35:never/estimate': 10,
  'comparisons/85:never/estimate': 15,
  'comparisons/35:85/estimate': 10,
  'comparisons/85:35/estimate': 15,
  'effect/ATT/estimate': 11.76084,
};

export default {
  note: 'An exact example with no noise: three units over 100 periods, treated from 35 (effect 10), from 85 (effect 15) and never.',
  async run() {
    const rows = [35, 85, 0].flatMap((g, id) =>
      range(100).map((t) => ({ id, t: t + 1, g, y: t + 1 >= g ? [10, 15, 0][id] : 0 })),
    );
    const result = await runSpec(
      { method: 'bacon', columns: { outcome: 'y', unit: 'id', time: 't', cohort: 'g' } },
      tableOfRecords(rows),
    );
    return Object.entries(targets).map(([name, want]) => ({ name, got: valueAt(result, name), want, tolerance: 5e-6 }));
  },
} satisfies Simulation;
