import { runSpec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { mean, range } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import { subspacePanel } from '../../support/grouped-panels';
import { valueAt } from '../../support/value-at';
import type { Simulation } from '../simulation';

const DRAWS = 30;
const matchings = ['123', '132', '213', '231', '312', '321'];

export default {
  note:
    `Setting 1 of Duan, Gao, Qu and Ng: three planes in three dimensions, 100 units each, 6 periods, ${DRAWS} draws. ` +
    'The paper leaves out some constants of the design, so the targets are ranges round its Tables 1 and 2 (0.282, 0.023 and 0.091).',
  async run() {
    const streams = Random.streams(1, 'subspace-groups');
    const draws: number[][] = [];
    for (const seed of range(DRAWS)) {
      const result = await runSpec(
        {
          method: 'subspace-groups',
          columns: { outcome: 'y', unit: 'unit', time: 'time', covariates: ['x1', 'x2'] },
          options: { factors: 3, dimensions: [2, 2, 2] },
          seed,
        },
        tableOfRecords(subspacePanel([2, 2, 2], 100, 6, streams(seed))),
        { brief: true },
      );
      const wrong = (matching: string) =>
        mean(result.tables.membership!.map(({ group }, i) => Number(matching[Math.floor(i / 100)] !== String(group))));
      const [pooled, own] = ['pooled', 'estimate'].map((field) => valueAt(result, `coefficients/x1/${field}`) - 1);
      draws.push([pooled, own, Math.min(...matchings.map(wrong))]);
    }
    const [pooled, own, wrong] = range(3).map((field) => mean(draws.map((draw) => draw[field])));
    return [
      { name: 'Bias of the pooled slope', got: pooled, want: 0.325, tolerance: 0.125 },
      { name: 'Bias of the slope with groups', got: own, want: 0, tolerance: 0.035 },
      { name: 'Share misclassified', got: wrong, want: 0.06, tolerance: 0.06 },
    ];
  },
} satisfies Simulation;
