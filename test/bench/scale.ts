// npm run bench:scale -- [METHOD ...]: each method's worked example with ten times the units, until a run takes a while.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { methods, type Spec, type Table } from '../../engine';
import { Random } from '../../engine/numerics/random';
import { range, standardDeviation } from '../../engine/numerics/vector';
import { factorOf } from '../../engine/panel/factor';
import { findColumn, type NumberColumn, takeRows, textColumn, withColumn } from '../../engine/panel/table';
import { measureSpecs, writeCsv } from './measure';

/** Shorter runs are mostly the warming up of the compiler, which hides how a method grows. */
const LONG_ENOUGH = 0.4;
const MOST_ROWS = 2_000_000;

/** Adds copies of the units, with noise on their outcomes. For a synthetic control only the donors are copied. */
function enlarged(table: Table, { columns = {} }: Spec, times: number, donorsOnly: boolean): Table {
  const named = (role: string) => findColumn(table, columns[role] as string);
  const unit = factorOf(named('unit'));
  const treatment = donorsOnly && (named(columns.cohort ? 'cohort' : 'treatment') as NumberColumn).values;
  const treated = new Set(treatment ? unit.codes.filter((_, row) => treatment[row] > 0) : []);
  const copied = range(table.rows).filter((row) => !treated.has(unit.codes[row]));
  const rows = [...range(table.rows), ...range(times - 1).flatMap(() => copied)];
  const copyOf = (place: number) =>
    place < table.rows ? '' : ` copy ${Math.floor((place - table.rows) / copied.length)}`;
  const larger = withColumn(
    takeRows(table, rows),
    textColumn(
      unit.name,
      rows.map((row, place) => unit.labels[unit.codes[row]] + copyOf(place)),
    ),
  );
  const outcome = findColumn(larger, columns.outcome as string) as NumberColumn;
  const [random, spread] = [Random.seeded(1), standardDeviation(outcome.values.filter(Number.isFinite))];
  const binary = outcome.values.every((value) => value === 0 || value === 1);
  const noisy = (value: number) =>
    binary ? Math.abs(value - Number(random.uniform() < 0.05)) : value + 0.05 * spread * random.normal();
  return withColumn(larger, {
    ...outcome,
    values: outcome.values.map((value, place) => (place < table.rows ? value : noisy(value))),
  });
}

const wanted = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), 'paneldesk-bench-'));
const shown = (value: number) => Number(value.toPrecision(2));

console.log('| Method | Rows | Seconds | Peak MB | Time | Memory |\n|---|---:|---:|---:|---:|---:|');
for (const method of methods.filter(({ id }) => wanted.length === 0 || wanted.includes(id))) {
  const spec = { method: method.id, ...method.example.spec };
  const reading = (spec.input as { spec?: Spec } | undefined)?.spec ?? spec;
  const measure = (times: number) => {
    const table = enlarged(method.exampleData(), reading, times, method.family === 'synthetic');
    writeCsv(table, join(scratch, 'data.csv'));
    const { seconds, peakMb = NaN } = measureSpecs(
      { id: '', description: '', specs: [spec] },
      join(scratch, 'data.csv'),
      scratch,
    );
    return { rows: table.rows, seconds, peakMb };
  };
  const runs = [measure(1)];
  let refusal = '';
  try {
    do runs.push(measure(10 ** runs.length));
    while (runs.at(-1)!.seconds < LONG_ENOUGH && 10 * runs.at(-1)!.rows <= MOST_ROWS);
  } catch (error) {
    refusal = ` (ten times more is refused: ${(error as Error).message.split(/[.:] /)[0]})`;
  }
  const [small, large] = runs.length > 1 ? runs.slice(-2) : [runs[0], runs[0]];
  const cells = [
    method.id + refusal,
    `${small.rows.toLocaleString('en')} → ${large.rows.toLocaleString('en')}`,
    `${shown(small.seconds)} → ${shown(large.seconds)}`,
    `${Math.round(small.peakMb)} → ${Math.round(large.peakMb)}`,
    `${shown(large.seconds / small.seconds)}x`,
    `${shown(large.peakMb / small.peakMb)}x`,
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
rmSync(scratch, { recursive: true });
