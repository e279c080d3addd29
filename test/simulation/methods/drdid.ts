import { runSpec, tableOf } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { mean, range, standardDeviation, tabulate } from '../../../engine/numerics/vector';
import { valueAt } from '../../support/value-at';
import type { Check, Simulation } from '../simulation';

const [DRAWS, N] = [1000, 1000];

/** Bias, RMSE and coverage in designs 1 to 3. */
const targets = {
  panel: {
    twfe: [
      [-20.95, 21.12, 0],
      [-19.29, 19.47, 0],
      [-13.17, 13.36, 0.004],
    ],
    reg: [
      [-0.001, 0.101, 0.95],
      [-0.001, 0.1, 0.949],
      [-1.384, 1.868, 0.8],
    ],
    ipw: [
      [0.008, 1.132, 0.948],
      [-0.794, 1.225, 0.856],
      [-0.03, 1.427, 0.945],
    ],
    dr: [
      [-0.001, 0.106, 0.947],
      [-0.001, 0.104, 0.947],
      [-0.051, 1.214, 0.942],
    ],
    drImproved: [
      [-0.001, 0.106, 0.945],
      [-0.001, 0.104, 0.945],
      [-0.071, 1.015, 0.942],
    ],
  },
  'cross-sections': {
    drSimple: [
      [0.013, 3.041, 0.95],
      [-0.01, 3.281, 0.949],
      [-0.086, 5.692, 0.945],
    ],
    dr: [
      [0.004, 0.216, 0.944],
      [0, 0.211, 0.945],
      [-0.029, 4.742, 0.942],
    ],
    drImproved: [
      [0.005, 0.216, 0.937],
      [0, 0.213, 0.94],
      [-0.076, 4.062, 0.944],
    ],
  },
};

const transforms = [
  (x: number[]) => Math.exp(x[0] / 2),
  (x: number[]) => 10 + x[1] / (1 + Math.exp(x[0])),
  (x: number[]) => (0.6 + (x[0] * x[2]) / 25) ** 3,
  (x: number[]) => (20 + x[0] + x[3]) ** 2,
];
const normals = (random: Random) => range(4).map(() => random.normal());
const population = Random.seeded(0);
const moments = transforms.map((transform) => {
  const values = tabulate(400_000, () => transform(normals(population)));
  return [mean(values), standardDeviation(values)];
});

function draw(design: number, panel: boolean, random: Random) {
  const rows = range(N).flatMap((id) => {
    const x = normals(random);
    const z = transforms.map((transform, j) => (transform(x) - moments[j][0]) / moments[j][1]);
    const [w, v] = [design === 2 ? x : z, design === 1 ? x : z];
    const r = 210 + 27.4 * w[0] + 13.7 * (w[1] + w[2] + w[3]);
    const d = Number(random.uniform() < 1 / (1 + Math.exp(-0.75 * (-v[0] + 0.5 * v[1] - 0.25 * v[2] - 0.1 * v[3]))));
    const level = d * r + random.normal();
    return (panel ? [0, 1] : [random.below(2)]).map((t) => [id, t, d, (1 + t) * r + level + random.normal(), ...z]);
  });
  return tableOf(
    Object.fromEntries(
      ['id', 't', 'd', 'y', 'z1', 'z2', 'z3', 'z4'].map((name, j) => [name, tabulate(rows.length, (i) => rows[i][j])]),
    ),
  );
}

export default {
  note: `Sant'Anna and Zhao (2020), section 5 and Tables 1 and 2: ${N} units, true effect 0, ${DRAWS} draws. Both models are right in design 1, only the outcome model in 2, only the score in 3. The last covariate uses X1 where the paper prints X2, since its tables come out only that way.`,
  async run() {
    const checks: Check[] = [];
    for (const [kind, estimators] of Object.entries(targets)) {
      for (const design of range(3)) {
        const columns = {
          outcome: 'y',
          time: 't',
          group: 'd',
          covariates: ['z1', 'z2', 'z3', 'z4'],
          unit: kind === 'panel' ? 'id' : '',
        };
        const streams = Random.streams(1, `${kind} ${design}`);
        const results = [];
        for (const index of range(DRAWS))
          results.push(await runSpec({ method: 'drdid', columns }, draw(design, kind === 'panel', streams(index))));
        for (const [name, rows] of Object.entries(estimators)) {
          const [bias, rmse, coverage] = rows[design];
          const field = (wanted: string) => results.map((result) => valueAt(result, `estimators/${name}/${wanted}`));
          const label = `${kind}, design ${design + 1}, ${name}`;
          checks.push(
            { name: `${label}: bias`, got: mean(field('estimate')), want: bias, tolerance: 0.12 * rmse },
            {
              name: `${label}: RMSE`,
              got: Math.sqrt(mean(field('estimate').map((value) => value ** 2))),
              want: rmse,
              tolerance: 0.1 * rmse,
            },
            {
              name: `${label}: coverage`,
              got: mean(field('p').map((p) => Number(p > 0.05))),
              want: coverage,
              tolerance: coverage >= 0.8 && coverage <= 0.86 ? 0.045 : 0.03,
            },
          );
        }
      }
    }
    return checks;
  },
} satisfies Simulation;
