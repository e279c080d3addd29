import type { Random } from '../../../engine/numerics/random';
import { range, sum, tabulate } from '../../../engine/numerics/vector';
import { numberColumn, tableOfRecords, withColumn } from '../../../engine/panel/table';

/** Design 1 of Belloni et al. (2023): ten slopes of 1, one cosine factor and t(3) errors. */
export function designOne(random: Random, units: number, periods: number, covariates: number) {
  const rows = range(units * periods);
  const x = range(covariates).map(() => random.normals(rows.length));
  const keys = rows.map((row) => ({ unit: 1 + Math.floor(row / periods), time: 1 + (row % periods) }));
  const latent = keys.map(({ unit, time }) => (5 * unit * Math.cos((4 * Math.PI * time) / periods)) / units);
  const median = tabulate(rows.length, (row) => latent[row] + sum(x.slice(0, 10).map((column) => column[row])));
  const y = median.map((value) => value + random.student(3) / Math.sqrt(3));
  const added = [numberColumn('y', y), ...x.map((values, j) => numberColumn(`x${j + 1}`, values))];
  return { table: added.reduce(withColumn, tableOfRecords(keys)), median };
}

export const designColumns = (covariates: number) => ({
  outcome: 'y',
  unit: 'unit',
  time: 'time',
  covariates: range(covariates).map((j) => `x${j + 1}`),
});
