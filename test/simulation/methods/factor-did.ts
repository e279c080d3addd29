import { runSpec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { mean, range } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import { valueAt } from '../../support/value-at';
import type { Check, Simulation } from '../simulation';

const [DRAWS, N] = [1000, 300];
const SECOND_FACTOR = [-0.29978, -0.27483, -0.66963, -0.95681, -0.69357];

/** Bias, RMSE and coverage with two factors, and the bias of two-way fixed effects. */
const targets = [
  [-0.01, 0.17, 0.955, 0],
  [0, 0.14, 0.956, 0.01],
  [0, 0.55, 0.952, 3.98],
  [-0.01, 0.42, 0.947, 3.98],
];

function draw(design: number, random: Random) {
  const rows = range(N).flatMap((id) => {
    const [mu, gamma] = [1 + random.normal(), 1 + random.normal()];
    const [w1, w2] = [mu + random.normal(), gamma + random.normal()];
    const treated = design < 3 ? random.uniform() < 0.5 : mu > 1;
    const persistence = design === 4 ? 0.75 : 0;
    let error = random.normal();
    return SECOND_FACTOR.map((f2, t) => {
      error = persistence * error + Math.sqrt(1 - persistence ** 2) * random.normal();
      const y = (design === 1 ? mu + f2 : (9 + t) * mu + f2 * gamma) + error + Number(treated && t === 4);
      return { id, t: t + 1, g: treated ? 5 : 0, w1, w2, y };
    });
  });
  return tableOfRecords(rows);
}

export default {
  note: `Brown and Butts (2025), section 4 and Table 2, as their replication code ran it: ${N} units, five periods, an effect of 1 in the last, ${DRAWS} draws. Design 1 has parallel trends; 2 has two factors; 3 adds selection on a loading; 4 adds serial correlation.`,
  async run() {
    const checks: Check[] = [];
    const columns = { outcome: 'y', unit: 'id', time: 't', cohort: 'g', instruments: ['w1', 'w2'] };
    for (const [place, [bias, rmse, coverage, twoWayBias]] of targets.entries()) {
      const streams = Random.streams(1, `design ${place + 1}`);
      const [errors, covered, twoWayErrors]: number[][] = [[], [], []];
      for (const index of range(DRAWS)) {
        const table = draw(place + 1, streams(index));
        const fit = (factors: number) =>
          runSpec({ method: 'factor-did', columns, options: { factors, twoWay: factors === 0 } }, table, {
            brief: true,
          });
        const result = await fit(2);
        errors.push(valueAt(result, 'effect/ATT/estimate') - 1);
        covered.push(Number(valueAt(result, 'effect/ATT/lower') < 1 && valueAt(result, 'effect/ATT/upper') > 1));
        twoWayErrors.push(valueAt(await fit(0), 'effect/ATT/estimate') - 1);
      }
      const name = `Design ${place + 1}`;
      checks.push(
        { name: `${name}: bias`, got: mean(errors), want: bias, tolerance: 0.12 * rmse + 0.01 },
        {
          name: `${name}: RMSE`,
          got: Math.sqrt(mean(errors.map((error) => error ** 2))),
          want: rmse,
          tolerance: (place ? 0.12 : 0.2) * rmse,
        },
        { name: `${name}: coverage`, got: mean(covered), want: coverage, tolerance: 0.025 },
        { name: `${name}: two-way bias`, got: mean(twoWayErrors), want: twoWayBias, tolerance: 0.03 },
      );
    }
    return checks;
  },
} satisfies Simulation;
