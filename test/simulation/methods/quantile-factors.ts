import { runSpec } from '../../../engine';
import { fromRows } from '../../../engine/numerics/matrix';
import { leastSquares } from '../../../engine/numerics/qr';
import { Random } from '../../../engine/numerics/random';
import { dot, mean, range, variance } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import type { Check, Simulation } from '../simulation';

const DRAWS = 50;
const SIZE = 100;

function autoregression(random: Random, slope: number) {
  let last = random.normal() / Math.sqrt(1 - slope ** 2);
  return range(SIZE).map(() => (last = slope * last + random.normal()));
}

function heavyTails(random: Random, df: number) {
  const truth = [0.8, 0.5, 0.2].map((slope) => autoregression(random, slope));
  const series = () => {
    const loadings = random.normals(3);
    return range(SIZE).map(
      (t) =>
        dot(
          loadings,
          truth.map((factor) => factor[t]),
        ) + random.student(df),
    );
  };
  return { truth, x: range(SIZE).map(series) };
}

function scaleFactor(random: Random) {
  const truth = [
    autoregression(random, 0.8),
    autoregression(random, 0.5),
    range(SIZE).map(() => Math.abs(random.normal())),
  ];
  const series = () => {
    const [a, b, c] = [random.normal(), random.normal(), 1 + random.uniform()];
    return range(SIZE).map((t) => a * truth[0][t] + b * truth[1][t] + c * truth[2][t] * random.normal());
  };
  return { truth, x: range(SIZE).map(series) };
}

async function fit({ truth, x }: ReturnType<typeof scaleFactor>, tau: number, factors: number | 'rank', seed: number) {
  const table = tableOfRecords(x.flatMap((row, unit) => row.map((value, time) => ({ unit, time, value }))));
  const columns = { outcome: 'value', unit: 'unit', time: 'time' };
  const spec = { method: 'quantile-factors', columns, options: { tau, factors, start: 'random' }, seed };
  const { tables, scalars } = await runSpec(spec, table, { brief: true });
  const count = Number(scalars.factors);
  const values = tables.factors!.map(({ estimate }) => Number(estimate));
  const design = fromRows(range(SIZE).map((t) => [1, ...values.slice(t * count, (t + 1) * count)]));
  const r2 = truth.map((factor) => {
    const { residuals } = leastSquares(design, factor);
    return 1 - dot(residuals, residuals) / (SIZE - count - 1) / variance(factor);
  });
  return { count, r2 };
}

const designs = [
  { name: 't(3) errors', df: 3, tau: 0.5, count: 2.849, share: 0.864, r2: [0.991, 0.984, 0.98] },
  { name: 't(1) errors', df: 1, tau: 0.5, count: 2.867, share: 0.877, r2: [0.986, 0.972, 0.968] },
  { name: 'Scale factor, quantile 0.25', tau: 0.25, count: 2.68, r2: [0.973, 0.85, 0.68] },
  { name: 'Scale factor, median', tau: 0.5, count: 1.97, r2: [0.985, 0.948, 0.002] },
];

async function check({ name, df, tau, count, share, r2 }: (typeof designs)[number]): Promise<Check[]> {
  const draws = [];
  for (const draw of range(DRAWS)) {
    const random = Random.streams(1, name)(draw);
    const panel = df ? heavyTails(random, df) : scaleFactor(random);
    const chosen = await fit(panel, tau, 'rank', draw);
    draws.push(df && chosen.count !== 3 ? { ...(await fit(panel, tau, 3, draw)), count: chosen.count } : chosen);
  }
  const counts = draws.map((one) => one.count);
  const fits = draws.map((one) => one.r2);
  const exactly = mean(counts.map((found) => Number(found === 3)));
  return [
    { name: `${name}: mean number of factors`, got: mean(counts), want: count, tolerance: df ? 0.17 : 0.22 },
    ...(share ? [{ name: `${name}: share with three`, got: exactly, want: share, tolerance: 0.15 }] : []),
    ...r2.map((want, k) => ({
      name: `${name}: R² of factor ${k + 1}`,
      got: mean(fits.map((one) => one[k])),
      want,
      tolerance: df ? 0.01 : [0.02, 0.13, 0.15][k],
    })),
  ];
}

export default {
  note: `Tables 1 and 2 of Chen, Dolado and Gonzalo (2021): 100 series over 100 periods, random starts and the rank rule with at most 8 factors. ${DRAWS} draws each.`,
  run: async () => (await Promise.all(designs.map(check))).flat(),
} satisfies Simulation;
