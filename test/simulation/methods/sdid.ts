import { cholesky } from '../../../engine/numerics/cholesky';
import { fromRows, scale, tabulateMatrix, toColumns, toRows } from '../../../engine/numerics/matrix';
import { gram, multiplyVector } from '../../../engine/numerics/products';
import { Random } from '../../../engine/numerics/random';
import { recompose, truncatedSvd } from '../../../engine/numerics/svd';
import { dot, mean, norm, range, standardDeviation } from '../../../engine/numerics/vector';
import { effectOf, longTable, runner } from '../../support/donor-panel';
import { blend, minus, ones, plainOls } from '../../support/plain-weights';
import { sharedSeries } from '../donor-designs';
import type { Check, Simulation } from '../simulation';

const FILE = 'data/cps-state-years.csv';
const run = runner('sdid', { brief: true });
const rootMeanSquare = (values: number[]) => norm(values) / Math.sqrt(values.length);

const JACKKNIFE =
  "Not chance: 4,000 more draws give 0.907. The authors' stored standard errors average 0.030, but synthdid 0.0.9 on its own " +
  'generator averages 0.027 (100 draws), as ours do, and on the same data its jackknife equals ours under its solver.';

async function draftChecks(): Promise<Check[]> {
  const streams = Random.streams(1, 'draft');
  const targets = { did: 2.2, sc: 1.54, sdid: 1.15 };
  const errors: Record<string, number[]> = { did: [], sc: [], sdid: [] };
  for (const index of range(5000)) {
    const random = streams(index);
    const [u, v] = [0, 1].map(() => range(50).map(() => range(5).map(() => random.exponential())));
    const y = u.map((loadings) => v.map((factors) => dot(loadings, factors) + 2 * random.normal()));
    const table = longTable(y, [49]);
    for (const estimator in targets) {
      const options = { estimator, version: '2019', zeta: 'variance', timeIntercept: false, inference: 'none' };
      errors[estimator].push(y[0][49] - effectOf(await run(table, options)).estimate - dot(u[0], v[49]));
    }
  }
  const [did, sc, sdid] = Object.values(errors).map(rootMeanSquare);
  return [
    ...Object.entries(targets).map(([name, want]) => ({
      name: `2019, ${name}: RMSE`,
      got: rootMeanSquare(errors[name]),
      want,
      tolerance: 0.25 * want,
    })),
    { name: '2019: sdid beats sc, which beats did', got: Number(sdid < sc && sc < did), want: 1, tolerance: 0 },
  ];
}

function logitChances(columns: number[][], outcome: number[]) {
  let index = outcome.map(() => 0);
  const chances = () => index.map((value) => 1 / (1 + Math.exp(-value)));
  for (let step = 0; step < 25; step++) {
    const p = chances();
    const roots = p.map((chance) => Math.sqrt(chance * (1 - chance)));
    const working = index.map((value, i) => roots[i] * value + (outcome[i] - p[i]) / roots[i]);
    index = blend(
      columns,
      plainOls(
        columns.map((column) => column.map((value, i) => value * roots[i])),
        working,
      ).coefficients,
    );
  }
  return chances();
}

/** A rank-4 signal, AR(2) noise and assignment by the minimum wage law, fitted to state wages. */
async function cpsDesign() {
  const wages = Object.values(await sharedSeries(FILE, 'state', 'year', 'log_wage'));
  const law = Object.values(await sharedSeries(FILE, 'state', 'year', 'min_wage')).map((row) => Math.max(...row));
  const [centre, spread] = [mean(wages.flat()), standardDeviation(wages.flat(), 0)];
  const y = wages.map((row) => row.map((value) => (value - centre) / spread));
  const factors = truncatedSvd(fromRows(y), 4);
  const signal = toRows(recompose(factors));
  const errors = y.map((row, i) => minus(row, signal[i]));
  const lagged = (lag: number) => errors.flatMap((row) => row.slice(2 - lag, row.length - lag));
  const [a, b] = plainOls([lagged(1), lagged(2)], lagged(0)).coefficients.map((value) => Number(value.toFixed(2)));
  const correlations = [1, a / (1 - b)];
  for (let lag = 2; lag < 40; lag++) correlations.push(a * correlations[lag - 1] + b * correlations[lag - 2]);
  const shape = tabulateMatrix(40, 40, (s, t) => correlations[Math.abs(s - t)]);
  const { lower } = cholesky(scale(shape, norm(gram(fromRows(errors)).data) / 50 / norm(shape.data)))!;
  const chances = logitChances([ones(50), ...toColumns(factors.u).map((column) => [...column])], law);
  return (random: Random) => {
    const shuffled = [...random.sample(50)];
    const drawn = shuffled.filter((i) => random.uniform() < chances[i]);
    const treated = (drawn.length ? drawn : shuffled).slice(0, 10);
    const outcomes = signal.map((row) => multiplyVector(lower, random.normals(40)).map((noise, t) => row[t] + noise));
    return longTable(
      outcomes,
      range(50).map((i) => (treated.includes(i) ? 30 : 40)),
    );
  };
}

async function cpsChecks(): Promise<Check[]> {
  const draw = await cpsDesign();
  const streams = Random.streams(1, 'cps');
  const tables = range(500).map((index) => draw(streams(index)));
  const effects = async (options: Record<string, string | number>, some = tables) => {
    const found: Record<string, number>[] = [];
    for (const [seed, table] of some.entries()) found.push(effectOf(await run(table, options, {}, seed)));
    return found;
  };
  const checks: Check[] = [];
  for (const [estimator, want] of Object.entries({ sdid: 0.028, sc: 0.037, did: 0.049, difp: 0.032 })) {
    const estimates = (await effects({ estimator, inference: 'none' })).map(({ estimate }) => estimate);
    checks.push({ name: `wages, ${estimator}: RMSE`, got: rootMeanSquare(estimates), want, tolerance: 0.12 * want });
    if (estimator === 'sdid')
      checks.push({ name: 'wages, sdid: bias', got: mean(estimates), want: 0.01, tolerance: 0.005 });
  }
  const several = tables.filter((table) =>
    table.columns.some((column) => column.name === 'd' && column.kind === 'number' && mean(column.values) > 0.006),
  );
  for (const [inference, want] of Object.entries({ bootstrap: 0.96, jackknife: 0.96, placebo: 0.95 })) {
    const intervals = await effects({ inference, replications: 100 }, several);
    const got = mean(intervals.map(({ lower, upper }) => Number(lower <= 0 && upper >= 0)));
    checks.push({
      name: `wages, ${inference}: coverage`,
      got,
      want,
      tolerance: 0.04,
      explanation: inference === 'jackknife' ? JACKKNIFE : undefined,
    });
  }
  return checks;
}

export default {
  note:
    'Table 1 of the 2019 working paper (rank 5, noise 2, 5,000 draws against its 400), and the published placebo study on state wages ' +
    '(500 draws, the exact solver, 100 replications for each interval; draws with one treated state are left out of the coverage).',
  needs: [FILE],
  run: async () => [...(await draftChecks()), ...(await cpsChecks())],
} satisfies Simulation;
