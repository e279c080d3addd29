import { runSpec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { mean, range, sum } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import type { Simulation } from '../simulation';

const SIZE = 50;
const TERMS = ['(Intercept)', 'x1', 'x2', 'x3'];
type Model = 'homogeneous' | 'semiparametric' | 'unconstrained';

function panel(model: Model, random: Random) {
  const factors = [random.normals(2).map((value) => 1 / 0.7 + value / Math.sqrt(0.91))];
  while (factors.length <= SIZE) factors.push(factors.at(-1)!.map((last) => 0.3 * last + 1 + random.normal()));
  const spreads = range(SIZE).map(() => 1 + random.uniform());
  return range(SIZE).flatMap((i) => {
    const theta = model === 'unconstrained' ? random.normal() : 1;
    const d = model === 'homogeneous' ? 2 : 1 + 2 * random.uniform();
    let x2 = random.normal();
    return factors.slice(1).map(([f1, f2], t) => {
      const [x1, x3] = [spreads[t] * random.normal(), random.normal()];
      x2 = 0.3 * x2 + random.normal();
      const y = d * f2 + x1 + theta * x2 + 2 * f1 * x3 + 2 * random.normal();
      return { record: { i, t, x1, x2, x3, y }, truth: [d * f2, 1, theta, 2 * f1] };
    });
  });
}

/** The mean squared error of the intercepts and of the slopes, and whether the threshold finds two factors. */
async function oneDraw(model: Model, seed: number) {
  const cells = panel(model, Random.streams(2022, model)(seed));
  // With every factor kept, the coefficients and factors give back the whole estimated matrix.
  const options = {
    model,
    penaltyGrid: 'paper',
    threshold: 'paper',
    tolerance: 1e-5,
    factors: model === 'homogeneous' ? 4 : SIZE,
  };
  const { tables, scalars } = await runSpec(
    {
      method: 'conditional-factors',
      columns: { outcome: 'y', unit: 'i', time: 't', covariates: TERMS.slice(1) },
      options,
      seed,
    },
    tableOfRecords(cells.map(({ record }) => record)),
    { brief: true },
  );
  const rows = new Map(tables.coefficients!.map((row) => [row.term, row]));
  const errors = TERMS.map((term, j) =>
    mean(
      cells.map(({ record: { i, t }, truth }) => {
        const row = rows.get(term) ?? rows.get(`${i}:${term}`)!;
        const parts = range(Number(scalars.factors)).map(
          (k) => Number(row[`beta${k + 1}`]) * Number(tables.factors![k * SIZE + t].estimate),
        );
        return (Number(row.alpha) + sum(parts) - truth[j]) ** 2;
      }),
    ),
  );
  return [errors[0], sum(errors.slice(1)), Number(scalars.thresholdFactors === 2)];
}

async function averages(model: Model) {
  const outcomes: number[][] = [];
  for (const seed of range(30)) outcomes.push(await oneDraw(model, seed));
  const [intercepts, slopes, two] = range(3).map((k) => mean(outcomes.map((outcome) => outcome[k])));
  return { intercepts, slopes, all: intercepts + slopes, two };
}

export default {
  note: "The three designs of Chen (2022) at 50 units and 50 periods, with the paper's grid and threshold; 30 draws each, against its Tables I to III.",
  async run() {
    const [pooled, partly, free] = [
      await averages('homogeneous'),
      await averages('semiparametric'),
      await averages('unconstrained'),
    ];
    return [
      { name: 'Homogeneous, squared error', got: pooled.all, want: 0.2583, tolerance: 0.025 },
      { name: 'Semiparametric, intercepts', got: partly.intercepts, want: 0.575, tolerance: 0.07 },
      { name: 'Semiparametric, slopes', got: partly.slopes, want: 0.357, tolerance: 0.05 },
      { name: 'Unconstrained, squared error', got: free.all, want: 2.607, tolerance: 0.5 },
      { name: 'Homogeneous, two factors found', got: pooled.two, want: 1, tolerance: 0.034 },
      { name: 'Semiparametric, two factors found', got: partly.two, want: 1, tolerance: 0.034 },
      { name: 'Unconstrained, two factors found', got: free.two, want: 0.955, tolerance: 0.122 },
    ];
  },
} satisfies Simulation;
