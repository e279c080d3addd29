import { Random } from '../../../engine/numerics/random';
import { range } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import type { Workload } from '../workload';

function groupMeans() {
  const random = Random.seeded(1);
  return tableOfRecords(
    range(400).flatMap((group) => {
      const size = 50 + random.below(151);
      return range(10).map((time) => ({
        group,
        time,
        size,
        d: Number(group === 0 && time >= 5),
        y: random.normal() / Math.sqrt(size),
      }));
    }),
  );
}

export default [
  {
    id: 'few-treated',
    description: '400 groups x 10, 9,999 draws, both intervals by inversion',
    data: groupMeans,
    specs: [
      { method: 'few-treated', columns: { outcome: 'y', unit: 'group', time: 'time', treatment: 'd', size: 'size' } },
    ],
    limit: 10,
  },
] satisfies Workload[];
