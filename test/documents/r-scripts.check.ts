import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findMethod, runSpec, type Spec, type Table, tableOf } from '../../engine';
import { numberAt } from '../../engine/contract/result';
import { equivalentScripts } from '../../engine/equivalents';
import { Random } from '../../engine/numerics/random';
import { writeFolder } from '../../projects/export/files';
import { scriptFiles } from '../../projects/export/script-files';
import { valueAt } from '../support/value-at';
import { peerCases } from './peer-cases';
import { run, scratch } from './programs';

const folderFor = scratch();
const installed = (await run('.', 'Rscript', '-e', 'cat(.packages(TRUE))')).split(' ');
let runs = 0;

/** Runs each R script whose packages are installed, and returns every number in `part` of what it leaves. */
async function runInR(spec: Spec, table: Table, part = 'result') {
  const result = await runSpec(spec, table);
  const { scripts, data } = equivalentScripts(spec, table, result);
  const outputs = [];
  for (const script of scripts.filter(
    ({ language, packages }) => language === 'R' && packages.every((name) => installed.includes(name)),
  )) {
    const folder = folderFor(`r-${spec.method}-${runs++}`);
    const files = scriptFiles({ scripts: [script], data });
    await writeFolder(folder, files);
    const leaves =
      'leaves <- function(x) if (is.list(x)) unlist(lapply(unclass(x), leaves)) else if (is.numeric(x)) as.numeric(x)';
    const printed = await run(
      folder,
      'Rscript',
      '-e',
      `source("${[...files.keys()][0]}"); ${leaves}; cat("\\nNUMBERS", sprintf("%.17g", leaves(${part})))`,
    );
    expect(existsSync(join(folder, 'ran'))).toBe(false);
    outputs.push({ name: script.packages.join(), numbers: printed.split('NUMBERS ')[1].split(' ').map(Number) });
  }
  return { result, outputs };
}

function expectAmong(numbers: number[], value: number, tolerance: number, what: string) {
  const nearest = numbers.reduce(
    (best, one) => (Math.abs(one - value) < Math.abs(best - value) ? one : best),
    Infinity,
  );
  expect(Math.abs(nearest / value - 1), `${what}: ours is ${value}, R's nearest is ${nearest}`).toBeLessThan(tolerance);
}

const AWKWARD = 'x"); file.create("ran") #\nfile.create("ran")';

/** Unbalanced, with text ids, a missing value, a zero weight, a singleton and names that are not R's. */
function awkwardPanel() {
  const random = Random.seeded(3);
  const cells = Array.from({ length: 40 * 7 }, (_, i) => ({ unit: Math.floor(i / 7), year: 2000 + (i % 7) }));
  const rows = cells.filter(({ unit, year }, i) => i % 11 !== 3 && (unit !== 39 || year === 2000));
  const noise = () => rows.map(() => random.normal());
  return tableOf({
    'log wage': noise().map((value, i) => (i === 5 ? null : value + rows[i].unit / 9)),
    firm: rows.map(({ unit }) => `Société ${unit}`),
    year: rows.map(({ year }) => year),
    start: rows.map(({ unit }) => (unit % 3 ? 0 : 2002 + (unit % 4))),
    [AWKWARD]: noise(),
    if: rows.map((_, i) => ['a', 'b', 'c'][((i * i) % 5) % 3]),
    state: rows.map(({ unit }) => unit % 13),
    w: noise().map((value, i) => (i === 9 ? 0 : 1 + Math.abs(value))),
  });
}

describe('the R calls shown for regression agree', () => {
  const base = {
    outcome: 'log wage',
    unit: 'firm',
    time: 'year',
    cohort: 'start',
    covariates: [AWKWARD, 'if'],
    cluster: 'state',
  };
  const cases: [Spec['options'], Spec['columns']?][] = [
    ...['CR2', 'iid', 'HC1', 'CR0', 'CR1', 'CR1S', 'CR3', 'jackknife'].map((vcov): [Spec['options']] => [{ vcov }]),
    ...['CR2', 'HC1', 'CR1S', 'CR3'].map((vcov): [Spec['options'], Spec['columns']] => [{ vcov }, { weights: 'w' }]),
    [{ workingModel: 'inverseWeights' }, { weights: 'w' }],
    [{ vcov: 'CR1S', fixedEffectsDf: 'full', singletons: 'keep' }],
    [{ vcov: 'CR1S', df: 'normal' }, { fixedEffects: [] }],
    [{ vcov: 'CR1S' }, { covariates: [] }],
    [{ vcov: 'jackknife' }, { covariates: [] }],
    [{}, { cluster: ['state', 'year'], covariates: [] }],
    [{ randomEffects: true }, { fixedEffects: ['year'] }],
  ];
  test.each(cases)('%j %j', async (options, columns) => {
    expect(installed).toEqual(expect.arrayContaining(['clubSandwich', 'sandwich', 'lmtest', 'nlme']));
    const { result, outputs } = await runInR(
      { method: 'regression', columns: { ...base, ...columns }, options },
      awkwardPanel(),
    );
    expect(outputs.length).toBeGreaterThan(0);
    for (const { name, numbers } of outputs) {
      for (const row of result.tables.coefficients!) {
        for (const field of ['estimate', 'se', 'p']) {
          expectAmong(
            numbers,
            numberAt(row, field)!,
            options?.randomEffects ? 1e-4 : 1e-7,
            `${name} ${row.term} ${field}`,
          );
        }
      }
    }
  });
});

// Most of these packages are not in Debian, so they run only on request.
describe.runIf(process.env.PEERS)('the R calls shown for other methods agree', () => {
  test.for(peerCases)(
    '$method $options $columns',
    async ({ method, options, columns, values, part, tolerance = 1e-6 }, { skip }) => {
      const { example, exampleData } = findMethod(method);
      const spec = {
        ...example.spec,
        method,
        options: { ...example.spec.options, ...options },
        columns: { ...example.spec.columns, ...columns },
      };
      const { result, outputs } = await runInR(spec, exampleData(), part);
      if (outputs.length === 0) skip('Its R package is not installed.');
      for (const { name, numbers } of outputs) {
        for (const key of values) expectAmong(numbers, valueAt(result, key) as number, tolerance, `${name} ${key}`);
      }
    },
  );
});
