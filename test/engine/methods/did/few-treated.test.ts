import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { runSpec } from '../../../../engine';
import { fitVariance, SizeCorrectedTest } from '../../../../engine/inference/size-corrected';
import { Random } from '../../../../engine/numerics/random';
import { dot, mean, range, sum, tabulate } from '../../../../engine/numerics/vector';
import { tableOfRecords } from '../../../../engine/panel/table';
import { expectClose } from '../../../support/expect-close';
import { valueAt } from '../../../support/value-at';

const [GROUPS, PERIODS] = [14, 7];

function records(starts: number[]) {
  const random = Random.seeded(4);
  return range(GROUPS).flatMap((group) => {
    const size = 20 + 30 * ((group * 5 + 3) % GROUPS);
    const risk = random.uniform();
    return range(PERIODS).map((time) => {
      const [d, x] = [Number(time >= (starts[group] ?? Infinity)), random.normal()];
      const y = group + 0.3 * x + 0.5 * d + random.normal() * Math.sqrt(0.2 + 20 / size);
      return { group, time, d, x, y, risk, size: size + time, w: 1 + random.uniform() };
    });
  });
}
type Records = ReturnType<typeof records>;

const run = (rows: Records, options = {}, columns = {}) =>
  runSpec(
    {
      method: 'few-treated',
      columns: { outcome: 'y', unit: 'group', time: 'time', treatment: 'd', size: 'size', ...columns },
      options: { draws: 199, ...options },
    },
    tableOfRecords(rows),
  );

function regress(x: number[][], y: number[], weights: number[]) {
  const roots = weights.map(Math.sqrt);
  const slopes = solve(
    new Matrix(x).mulColumnVector(roots),
    Matrix.columnVector(y).mulColumnVector(roots),
    true,
  ).getColumn(0);
  return { slopes, fitted: x.map((row) => dot(row, slopes)) };
}

/** Every step with dummy matrices, and each term of a draw: z[receiver][donor]. */
function plain(rows: Records, starts: number[], tested: number, drivers: boolean) {
  const dummies = (row) => [
    row.x,
    ...range(GROUPS).map((j) => Number(row.group === j)),
    ...range(PERIODS - 1).map((t) => Number(row.time === t)),
  ];
  const weights = rows.map(({ w }) => w);
  const [effect] = regress(
    rows.map((row) => [row.d, ...dummies(row)]),
    rows.map(({ y }) => y),
    weights,
  ).slopes;
  const imposed = rows.map(({ y, d }) => y - tested * d);
  const residuals = regress(rows.map(dummies), imposed, weights).fitted.map((fit, i) => imposed[i] - fit);
  const total = (keep) => sum(rows.filter(keep).map(({ w }) => w));
  const totals = range(GROUPS).map((j) => total(({ group }) => group === j));
  const cohorts = [...new Set(starts)].map((start) => {
    const member = ({ group }) => starts[group] === start;
    const [before, after] = [0, 1].map((on) => total((row) => member(row) && row.d === on));
    const pi = range(PERIODS).map((t) => total((row) => member(row) && row.time === t) / (t < start ? -before : after));
    const w = range(GROUPS).map((j) => dot(pi, residuals.slice(j * PERIODS)));
    const q = range(GROUPS).map((j) => sum(pi.map((share, t) => share ** 2 / rows[j * PERIODS + t].size)));
    const model = regress(
      q.map((value, j) => [1, value, ...(drivers ? [rows[j * PERIODS].risk] : [])]),
      w.map((value) => value ** 2),
      totals,
    );
    const fallback = !drivers && model.slopes[0] < 0 ? q : q.map(() => 1);
    const s = (Math.min(...model.fitted) > 0 ? model.fitted : fallback).map(Math.sqrt);
    const m = totals.map((p, j) =>
      starts[j] === start ? p / (before + after) : j < starts.length ? 0 : -p / sum(totals.slice(starts.length)),
    );
    return { w, s, m, precision: (before * after) / (before + after) };
  });
  const precision = sum(cohorts.map((cohort) => cohort.precision));
  const z = range(GROUPS).map((j) =>
    range(GROUPS).map((i) => sum(cohorts.map((c) => ((c.precision / precision) * c.m[j] * c.s[j] * c.w[i]) / c.s[i]))),
  );
  return { effect, z, cohorts };
}

/** The limit of p, from the characteristic function of a draw. */
function exactP(z: number[][], gap: number, se: number) {
  const step = 0.01 / se;
  const terms = range(6000).map((i) => {
    const t = (i + 0.5) * step;
    return (
      (z.reduce((product, row) => product * mean(row.map((value) => Math.cos(t * value))), 1) *
        Math.sin(t * Math.abs(gap))) /
      t
    );
  });
  return 1 - (2 / Math.PI) * step * sum(terms);
}

test.each([
  [[4], false],
  [[3, 5, 3], false],
  [[3, 5], true],
])('starts %j (variance covariates: %s) match the plain calculation', async (starts, drivers) => {
  const rows = records(starts);
  const columns = { covariates: ['x'], weights: 'w', varianceCovariates: drivers ? ['risk'] : [] };
  const [{ estimate, se, p }] = (await run(rows, { null: 0.1, draws: 19_999, level: 0.8 }, columns)).tables
    .effect as never[];
  const { effect, z } = plain(rows, starts, 0.1, drivers);
  expectClose([estimate, se], [effect, Math.sqrt(sum(z.map((row) => dot(row, row) / GROUPS)))]);
  expectClose(p, exactP(z, effect - 0.1, se), 0.012);
});

test.each([
  ['sd', 1],
  ['variance', 2],
])('reweighting by %s matches the plain calculation', async (reweight, power) => {
  const rows = records([4, 4]);
  const [{ w, s }] = plain(rows, [4, 4], 0.2, false).cohorts;
  const average = (groups: number[]) =>
    sum(groups.map((j) => w[j] / s[j] ** power)) / sum(groups.map((j) => s[j] ** -power));
  const result = await run(rows, { null: 0.2, reweight }, { covariates: ['x'], weights: 'w' });
  expectClose(
    valueAt(result, 'inference/reweighted/estimate'),
    0.2 + average([0, 1]) - average(range(GROUPS).slice(2)),
  );
});

test('the ends of the interval are where the test starts to reject', async () => {
  const rows = records([3, 5]);
  const options = { level: 0.8, draws: 999 };
  const [{ lower, upper }] = (await run(rows, options)).tables.effect as never[];
  const rejects = async (value: number) => valueAt(await run(rows, { ...options, null: value }), 'effect/ATT/p') <= 0.2;
  expect(await Promise.all([lower - 1e-5, lower + 1e-9, upper - 1e-9, upper + 1e-5].map(rejects))).toEqual([
    true,
    false,
    false,
    true,
  ]);
});

describe('the resampling', () => {
  const random = Random.seeded(9);
  const cohort = {
    loadings: tabulate(20, (j) => (j ? -1 / 19 : 1)),
    residuals: random.normals(20),
    slopes: tabulate(20, (j) => Number(j === 0)),
    noisiness: tabulate(20, (j) => 1 + ((j * 7 + 9) % 20)),
  };
  const groups = { cohorts: [cohort], weights: new Float64Array(20).fill(1) };

  test('skipping draws that cannot have crossed changes no p-value', () => {
    const test = new SizeCorrectedTest(groups, 0.3, 500, Random.streams(1, 'draws'));
    for (const step of range(60)) {
      const tested = 3 * Math.cos(step) * 0.9 ** step + 1;
      const beyond = test.nullDraws(tested).filter((draw) => Math.abs(draw) >= Math.abs(0.3 - tested)).length;
      expect(test.p(tested)).toBe((1 + beyond) / 501);
    }
  });

  test('a variance that is not positive falls back by the sign of the intercept', () => {
    const fallback = (power: number) =>
      fitVariance(groups, { ...cohort, residuals: cohort.noisiness.map((q) => q ** power) }, 0).fallback;
    expect([0.25, 2, -2].map(fallback)).toEqual(['none', 'proportional', 'constant']);
  });
});

test('rows of individuals give what their cell means and counts give', async () => {
  const cells = records([4]).map((row) => ({ ...row, size: 1 + (row.group % 4) }));
  const people = cells.flatMap((row) => range(row.size).map((i) => ({ ...row, y: row.y + i - (row.size - 1) / 2 })));
  const [fromPeople, fromCells] = [await run(people, {}, { size: '' }), await run(cells, {}, { weights: 'size' })];
  for (const key of [
    'effect/ATT/estimate',
    'effect/ATT/se',
    'effect/ATT/p',
    'inference/conleyTaber/upper',
    'inference/donaldLang/se',
  ]) {
    expectClose(valueAt(fromPeople, key), valueAt(fromCells, key));
  }
});

test('Conley-Taber lists the controls, and the end-of-sample test its blocks', async () => {
  const rows = records([5]);
  const result = await run(rows, { endOfSample: true });
  const path = (j: number) => rows.slice(j * PERIODS, (j + 1) * PERIODS).map(({ y }) => y);
  const changes = range(GROUPS).map((j) => mean(path(j).slice(5)) - mean(path(j).slice(0, 5)));
  expectClose(valueAt(result, 'inference/conleyTaber/lower'), changes[0] - Math.max(...changes.slice(1)));
  const gaps = path(0).map((y, t) => y - mean(range(GROUPS - 1).map((j) => path(j + 1)[t])));
  expectClose(valueAt(result, 'inference/endOfSample/statistic'), (gaps[5] + gaps[6] - 2 * mean(gaps)) ** 2);
  expect(valueAt(result, 'inference/endOfSample/blocks')).toBe(4);
  expect(result.warnings.join()).toMatch(/13 control groups.*true size is 14.3%.*4 blocks/);
});

const base = records([4]);
const changed = (place: number, change) => base.map((row, i) => (i === place ? { ...row, ...change } : row));
test.each([
  [/cell of group "1" in time 2 is empty/, changed(9, { y: null }), {}, {}],
  [/Remove the size column/, [...base, base[0]], {}, {}],
  [/varies within/, [...base, { ...base[0], d: 1 }], {}, { size: '' }],
  [/switches off/, changed(6, { d: 0 }), {}, {}],
  [/first period/, records([0, 3]), {}, {}],
  [/no treated group/, records([]), {}, {}],
  [/at least 5 never-treated/, records(range(10).map(() => 3)), {}, {}],
  [/size in "size" must be positive/, changed(2, { size: 0 }), {}, {}],
  [/weights in "w" must be positive/, changed(2, { w: 0 }), {}, { weights: 'w' }],
  [/"reweight" needs one cohort/, records([3, 4]), { reweight: 'sd' }, {}],
  [/more periods before/, records([3]), { endOfSample: true }, {}],
])('refuses with %s', (message, rows, options, columns) =>
  expect(run(rows, options, columns)).rejects.toThrow(message),
);
