import { type Table, tableOf } from '../../engine';
import { Random } from '../../engine/numerics/random';

interface Shape {
  units: number;
  periods?: number;
  /** First treated periods; 0 is never. Units fall into them in turn, cluster by cluster. */
  cohorts?: number[];
  clusters?: number;
  /** The share of rows left out. */
  holes?: number;
  seed?: number;
}

/** Periods count from 1. `x1`, `x2` and `w` are fixed for a unit; `z` and `wt` vary. The effect is 1 + event time / 2. */
export function staggeredPanel({
  units,
  periods = 10,
  cohorts = [0, 4, 6, 7, 9],
  clusters = 50,
  holes = 0,
  seed = 1,
}: Shape): Table {
  const random = Random.seeded(seed);
  const names = ['id', 't', 'g', 'd', 'cluster', 'y', 'x1', 'x2', 'z', 'w', 'wt'];
  const columns = names.map(() => new Float64Array(units * periods));
  let rows = 0;
  for (let id = 1; id <= units; id++) {
    const g = cohorts[id % cohorts.length];
    const [x1, x2, level, w] = [
      random.normal() + (g ? 0.3 : 0),
      random.normal(),
      random.normal(),
      0.5 + random.uniform(),
    ];
    for (let t = 1; t <= periods; t++) {
      const [d, z] = [Number(g > 0 && t >= g), random.normal()];
      const y = level + 0.2 * t * (1 + x1 - x2 / 2) + 0.3 * z + d * (1 + (t - g) / 2) + random.normal();
      const values = [id, t, g, d, id % clusters, y, x1, x2, z, w, 0.5 + random.uniform()];
      if (random.uniform() < holes) continue;
      values.forEach((value, place) => (columns[place][rows] = Math.round(value * 1e6) / 1e6));
      rows++;
    }
  }
  return tableOf(Object.fromEntries(names.map((name, place) => [name, columns[place].slice(0, rows)])));
}
