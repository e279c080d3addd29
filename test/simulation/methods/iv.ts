import { runSpec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { range } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import type { Simulation } from '../simulation';

const DRAWS = 2000;
const spec = {
  method: 'iv',
  columns: { outcome: 'y', endogenous: ['x'], instruments: ['z1', 'z2'], unit: 'unit' },
  options: { vcov: 'iid' },
};

async function coverage(strength: number) {
  const random = Random.streams(1, 'iv')(100 * strength);
  let covered = 0;
  for (let draw = 0; draw < DRAWS; draw++) {
    const records = range(80).map((row) => {
      const [z1, z2, u, v] = random.normals(4);
      const x = strength * (z1 + z2) + 0.8 * u + 0.6 * v;
      return { unit: row >> 2, z1, z2, x, y: x + u };
    });
    const { tables } = await runSpec(spec, tableOfRecords(records), { brief: true });
    covered += Number(
      tables.andersonRubin?.some(({ lower = -Infinity, upper = Infinity }) => lower < 1 && upper > 1) ?? false,
    );
  }
  return {
    name: `Coverage with first-stage slopes of ${strength}`,
    got: covered / DRAWS,
    want: 0.95,
    tolerance: 0.015,
  };
}

export default {
  note: `Twenty units of four rows, two instruments and normal errors correlated 0.8. The 95% Anderson-Rubin set is then exact whatever the first stage. ${DRAWS} draws each.`,
  run: () => Promise.all([0, 0.1, 1].map(coverage)),
} satisfies Simulation;
