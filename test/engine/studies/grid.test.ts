import { expect, test } from 'vitest';
import { jointTest, methods, parseGrid, runGrid, runSpec } from '../../../engine';
import { parseShard, shardIndexes } from '../../../engine/contract/shard';
import { Random } from '../../../engine/numerics/random';
import { range } from '../../../engine/numerics/vector';
import { reassigner } from '../../../engine/studies/grid/reassign';
import { cellsOf } from '../../../engine/studies/grid/run';
import { choiceLines, nameDimensions } from '../../../projects/present/curve/choices';
import { curveOf, summaryOf, varianceShares } from '../../../projects/present/curve/curve';
import { expectClose } from '../../support/expect-close';
import { scrambledExecutor } from '../../support/scrambled-executor';
import { staggeredPanel } from '../../support/staggered-panel';
import { recordsOf, withValues } from '../../support/tables';

const table = staggeredPanel({ units: 60, periods: 5, cohorts: [0, 3, 4], clusters: 12 });
const base = {
  method: 'csdid',
  columns: { outcome: 'y', unit: 'id', time: 't', cohort: 'g' },
  options: { draws: 99 },
  seed: 7,
};
const grid = parseGrid({
  base,
  vary: { 'options.control': ['never', 'notYet'], 'columns.covariates': [[], ['x1'], ['absent']] },
});

test('the last key varies fastest, each cell equals its own run, and a failure spoils no other', async () => {
  const runs = await runGrid(grid, table, { executor: scrambledExecutor });
  expect(runs.map(({ spec }) => `${spec.options!.control} ${spec.columns!.covariates}`)).toEqual(
    ['never', 'notYet'].flatMap((control) => ['', 'x1', 'absent'].map((covariate) => `${control} ${covariate}`)),
  );
  expect(runs[4].result).toEqual(await runSpec(runs[4].spec, table));
  expect(runs.flatMap(({ index, error }) => (error?.includes('no column "absent"') ? index : []))).toEqual([2, 5]);
});

test('shards, taken in order, give every index once, even when they outnumber the cells', () => {
  for (const count of [1, 4, 13]) {
    expect(range(count).flatMap((part) => shardIndexes(parseShard(`${part + 1}/${count}`), 10))).toEqual(range(10));
  }
  for (const text of ['0/3', '4/3', '2', 'a/b']) expect(() => parseShard(text)).toThrow('like 2/8');
});

test('subsets expand, null restores a default, and another method keeps only the options that it takes', () => {
  const vary = {
    method: ['csdid', 'regression'],
    'options.draws': [null],
    'columns.covariates': { subsetsOf: ['a', 'b'], always: ['z'] },
  };
  const cellAt = cellsOf(parseGrid({ base: { ...base, options: { draws: 99, control: 'notYet', level: 0.9 } }, vary }));
  expect(range(4).map((index) => cellAt(index).columns!.covariates)).toEqual([
    ['z'],
    ['z', 'a'],
    ['z', 'b'],
    ['z', 'a', 'b'],
  ]);
  expect([cellAt(0).options, cellAt(4).options]).toEqual([{ control: 'notYet', level: 0.9 }, { level: 0.9 }]);
});

test.each([
  [{ vary: {} }, '"base"'],
  [{ base, vary: { control: ['never'] } }, 'cannot vary "control"'],
  [{ base, vary: { 'options.__proto__.x': [1] } }, 'cannot vary'],
  [{ base, vary: { seed: [] } }, 'at least one value'],
  [{ base, vary: { 'columns.covariates': { subsetsOf: range(40).map(String) } } }, 'Vary fewer things'],
])('%j is refused', (given, message) => expect(() => parseGrid(given)).toThrow(message));

test('the summaries find the choice that moves the estimate', () => {
  const dimensions = nameDimensions(grid, methods);
  const points = curveOf(
    [1, 2, 3, 11, 12, 13].map((estimate) => ({ estimate, sign: Number(estimate > 2) })),
    dimensions,
  );
  expect(choiceLines(dimensions).map(({ label }) => label)).toEqual([
    'Never treated',
    'Not yet treated',
    'x1',
    'absent',
  ]);
  expect(summaryOf(points)).toEqual({ count: 6, median: 7, positive: 4 / 6, negative: 0 });
  expect(varianceShares(points, dimensions)[0].label).toBe('Control group');
  expectClose(
    varianceShares(points, dimensions).map(({ share }) => share),
    [150 / 154, 4 / 154],
  );
});

test('reassignment moves whole histories among clusters, and both forms of the treatment alike', () => {
  const specs = [{ cluster: 'cluster' }, { cohort: '', treatment: 'd' }].map((columns) => ({
    ...base,
    columns: { ...base.columns, ...columns },
  }));
  const { by, draw } = reassigner(specs, table);
  const [before, after] = [table, draw(Random.seeded(1)).table].map(recordsOf);
  expect(by).toBe('cluster');
  expect(after.map(({ g }) => g)).not.toEqual(before.map(({ g }) => g));
  expect(after.map(({ g }) => g).sort()).toEqual(before.map(({ g }) => g).sort());
  expect(new Set(after.map(({ cluster, g }) => `${cluster} ${g}`)).size).toBe(12);
  expect(after.every(({ d, g, t }) => d === Number(g > 0 && t >= g))).toBe(true);
});

test('the joint test finds a real effect, and rejects a true null at about its level', async () => {
  const analytic = { ...grid, base: { ...base, options: { inference: 'analytic' } } };
  const pValues = async (data: typeof table, indexes: number[]) =>
    (await jointTest({ grid: analytic, table: data, indexes, term: 'ATT', draws: 19 })).tests.map(({ p }) => p);
  expect(await pValues(table, [0, 1, 3, 4])).toEqual([0.05, expect.any(Number), 0.05]);
  const random = Random.seeded(1);
  let total = 0;
  for (let run = 0; run < 30; run++)
    total += (
      await pValues(
        withValues(table, 'y', () => random.normal()),
        [0],
      )
    )[0];
  expectClose(total / 30, 0.525, 0.15);
});
