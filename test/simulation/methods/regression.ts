import { runSpec } from '../../../engine';
import { Random } from '../../../engine/numerics/random';
import { range } from '../../../engine/numerics/vector';
import { numberColumn, tableOfRecords, withColumn } from '../../../engine/panel/table';
import { valueAt } from '../../support/value-at';
import type { Simulation } from '../simulation';

const DRAWS = 4000;
const hypotheses = [
  { name: 'B on outcome 1', terms: ['B1'], standard: 0.063, allowed: 0.018, aht: 0.047, df: 14.2769 },
  { name: 'B and C on outcome 1', terms: ['B1', 'C1'], standard: 0.085, allowed: 0.018, aht: 0.044, df: 12.4685 },
  { name: 'B on all outcomes', terms: ['B1', 'B2', 'B3'], standard: 0.12, allowed: 0.018, aht: 0.045, df: 10.8701 },
  {
    name: 'All six',
    terms: ['B1', 'B2', 'B3', 'C1', 'C2', 'C3'],
    standard: 0.296,
    allowed: 0.026,
    aht: 0.031,
    df: 7.381,
  },
];

const records = range(30 * 18 * 3).map((row) => {
  const [cluster, period, outcome] = [Math.floor(row / 54), Math.floor(row / 3) % 18, (row % 3) + 1];
  const condition = cluster < 20 || period < 9 ? 'A' : period < 15 ? 'B' : 'C';
  const dummies = hypotheses[3].terms.map((term) => [term, Number(term === condition + outcome)]);
  return {
    cluster,
    period,
    second: Number(outcome === 2),
    third: Number(outcome === 3),
    ...Object.fromEntries(dummies),
  };
});

function drawOutcome(random: Random) {
  const [effects, shared] = [random.normals(30), random.normals(30 * 18)];
  return random
    .normals(records.length)
    .map(
      (own, row) =>
        Math.sqrt(0.15 / 0.85) * effects[records[row].cluster] +
        Math.sqrt(0.2) * shared[Math.floor(row / 3)] +
        Math.sqrt(0.8) * own,
    );
}

export default {
  note:
    'The unbalanced difference-in-differences design of Pustejovsky and Tipton (2018): 30 clusters, 18 periods and 3 outcomes, with 10 clusters ' +
    `treated and no effect. Rejection rates at 5% over ${DRAWS} draws, against the authors' from 50,000.`,
  async run() {
    const spec = {
      method: 'regression',
      columns: {
        outcome: 'y',
        unit: 'cluster',
        time: 'period',
        covariates: ['second', 'third', ...hypotheses[3].terms],
      },
      options: { tests: hypotheses.map(({ name, terms }) => ({ name, terms })) },
    };
    const [table, streams, results] = [tableOfRecords(records), Random.streams(1, 'regression'), []];
    for (const draw of range(DRAWS)) {
      const { tables } = await runSpec(spec, withColumn(table, numberColumn('y', drawOutcome(streams(draw)))), {
        brief: true,
      });
      results.push({ tables: { tests: tables.tests }, scalars: {} });
    }
    const rate = (test) => results.filter((result) => valueAt(result, `tests/${test}/p`) < 0.05).length / DRAWS;
    return hypotheses.flatMap(({ name, standard, allowed, aht, df }) => [
      { name: `${name}: conventional test rejects`, got: rate(`${name}:standard`), want: standard, tolerance: allowed },
      { name: `${name}: AHT test rejects`, got: rate(name), want: aht, tolerance: 0.012 },
      { name: `${name}: AHT denominator df`, got: valueAt(results[0], `tests/${name}/df2`), want: df, tolerance: 1e-4 },
    ]);
  },
} satisfies Simulation;
