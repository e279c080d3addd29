import { runSpec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { mean, range, sum } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import { sineCurve, sinePanel } from '../../support/grouped-panels';
import type { Simulation } from '../simulation';

const DRAWS = 20;
const POINTS = [0.25, 0.5, 0.75];

async function draw(random: Random) {
  const rows = sinePanel(60, 100, random);
  const result = await runSpec(
    {
      method: 'quantile-groups',
      columns: { outcome: 'y', unit: 'unit', time: 'time', covariates: ['x'] },
      options: { at: [...POINTS, ...rows.map(({ x }) => x)] },
    },
    tableOfRecords(rows),
    { brief: true },
  );
  const groups = result.tables.membership!.map(({ group }) => group as number);
  const read = (unit: number, point: number, field: string) =>
    result.tables.curves![(groups[unit] - 1) * (POINTS.length + rows.length) + point][field] as number;
  const errors = rows.map(
    ({ unit, x, truth }, row) => read(unit - 1, POINTS.length + row, 'estimate') - sineCurve(truth - 1, x),
  );
  const covered = range(3).flatMap((unit) =>
    POINTS.map((x, j) =>
      Number(read(unit, j, 'lower') <= sineCurve(unit, x) && sineCurve(unit, x) <= read(unit, j, 'upper')),
    ),
  );
  return [
    Number(groups.every((group, i) => group === (i % 3) + 1)),
    1e4 * mean(errors.map((e) => e * e)),
    mean(covered),
  ];
}

export default {
  note:
    `Experiment I of Zhang, Wang, Lian and Li (2023): 60 units, 100 periods, the median, default options, ${DRAWS} draws. ` +
    'The paper does not give its basis, so the squared error is compared with theory for our 6 splines (0.47), not with its 0.96.',
  async run() {
    const streams = Random.streams(1, 'quantile-groups');
    const draws: number[][] = [];
    for (const index of range(DRAWS)) draws.push(await draw(streams(index)));
    const [right, error, coverage] = range(3).map((field) => draws.map((one) => one[field]));
    return [
      { name: 'Draws with the true groups', got: sum(right), want: DRAWS, tolerance: 1 },
      { name: 'Mean squared error x 10,000', got: mean(error), want: 0.475, tolerance: 0.145 },
      { name: 'Coverage of the 95% bands', got: mean(coverage), want: 0.94, tolerance: 0.06 },
    ];
  },
} satisfies Simulation;
