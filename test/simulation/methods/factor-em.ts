import { runSpec, type Spec } from '../../../engine';
import { findRow, numberAt } from '../../../engine/contract/result';
import { Random } from '../../../engine/numerics/random';
import { dot, mean, range } from '../../../engine/numerics/vector';
import { tableOfRecords } from '../../../engine/panel/table';
import type { Simulation } from '../simulation';

const DRAWS = 100;

function panel(size: number, random: Random) {
  const stretch = Math.sqrt((4 * 1.1881) / 7.08);
  const factors = [random.normals(3).map((value) => 0.6 + value)];
  while (factors.length < size)
    factors.push(factors.at(-1)!.map((last) => 0.6 + 0.3 * (last - 0.6) + Math.sqrt(0.91) * random.normal()));
  const u = range(size + 1).map(() => random.normals(size + 1));
  return range(size).flatMap((i) => {
    const loadings = random.normals(3).map((value) => stretch * (1 + value));
    return factors.map((now, t) => {
      const common = dot(loadings, now);
      const noise = u[i + 1][t + 1] + 0.3 * (u[i + 1][t] + u[i][t + 1]) + 0.09 * u[i][t];
      return { i, t, common, x: random.uniform() < 0.7 ? common + noise : null };
    });
  });
}

const fit = (cells: ReturnType<typeof panel>, seed: number, options: Spec['options']) =>
  runSpec(
    {
      method: 'factor-em',
      columns: { outcome: 'x', unit: 'i', time: 't' },
      options: { standardize: 'none', maxFactors: 5, iterations: 'paper', se: 'standard', ...options },
      seed,
    },
    tableOfRecords(cells),
  );

async function draws(size: number) {
  const streams = Random.streams(size, 'factor-em');
  const outcomes: Record<string, number>[] = [];
  for (const draw of range(DRAWS)) {
    const cells = panel(size, streams(draw));
    const result = await fit(cells, draw, {});
    const errorAfter = async (iterations: number | string) => {
      const { values } = (await fit(cells, draw, { factors: 3, iterations })).savedColumns!.find(
        ({ name }) => name === 'x_common',
      )!;
      return mean(cells.map(({ common }, cell) => (values[cell]! - common) ** 2));
    };
    const choices = ['cv', 'cvInitial', 'er', 'gr'].map((rule) => [
      rule,
      numberAt(findRow(result, 'selected', rule), 'factors'),
    ]);
    outcomes.push({
      ...Object.fromEntries(choices),
      ...(size === 100 && { initial: await errorAfter(0), em: await errorAfter('paper') }),
    });
  }
  return (value: (outcome: Record<string, number>) => number | boolean) =>
    mean(outcomes.map((one) => Number(value(one))));
}

export default {
  note:
    `Design 4 of Jin, Miao and Su (2021): three factors, 70% of cells observed, ${DRAWS} draws. Rates are from their Table 2. ` +
    'The errors in their Table 3 are about 1.45 times what the stated design gives, so the ratio is compared with theirs ' +
    'and the level with an independent run.',
  async run() {
    const [small, large] = [await draws(50), await draws(100)];
    return [
      {
        name: '50 x 50, initial CV too few',
        got: small(({ cvInitial }) => cvInitial < 3),
        want: 0.575,
        tolerance: 0.155,
      },
      { name: '50 x 50, CV right', got: small(({ cv }) => cv === 3), want: 0.957, tolerance: 0.077 },
      { name: '50 x 50, ER too few', got: small(({ er }) => er < 3), want: 0.997, tolerance: 0.067 },
      { name: '50 x 50, GR too few', got: small(({ gr }) => gr < 3), want: 0.986, tolerance: 0.056 },
      { name: '100 x 100, CV right', got: large(({ cv }) => cv === 3), want: 1, tolerance: 0.03 },
      { name: '100 x 100, squared error after EM', got: large(({ em }) => em), want: 0.12, tolerance: 0.01 },
      {
        name: '100 x 100, initial error over that',
        got: large(({ initial }) => initial) / large(({ em }) => em),
        want: 3.4,
        tolerance: 0.4,
      },
    ];
  },
} satisfies Simulation;
