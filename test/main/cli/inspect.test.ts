import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { firstDay, isoDate } from '../../../engine/panel/dates';
import { applyStep } from '../../../engine/prepare';
import { readTable } from '../../../projects/import';
import { bundle } from '../../support/bundle';
import { cellsOf } from '../../support/cells';
import { sharedPath } from '../../support/shared';
import { temporaryFolder } from '../../support/temporary';

let built: Awaited<ReturnType<typeof bundle>>;
beforeAll(async () => {
  built = await bundle({ cli: 'main/cli/index.ts', worker: 'main/jobs/worker.ts' });
});
afterAll(() => built.remove());

const paneldesk = (...words: string[]) =>
  spawnSync(process.execPath, [built.path('cli'), ...words], { encoding: 'utf8' });

const listPath = sharedPath('import/expected.json');
const entries = existsSync(listPath) ? JSON.parse(readFileSync(listPath, 'utf8')) : [];
const trimmed = (sample: object) =>
  JSON.parse(JSON.stringify(sample), (_, cell) => (typeof cell === 'string' ? cell.trimEnd() : cell));

describe('inspect, on other people’s files', () => {
  if (entries.length === 0) it.skip('needs the import samples in ../shared, which is not here');

  for (const entry of entries) {
    it(`reads ${entry.file} ${entry.sheet ?? ''}`, () => {
      const flags = [...(entry.sheet ? ['--sheet', entry.sheet] : []), '--rows', Object.keys(entry.sample).join()];
      const { status, stdout, stderr } = paneldesk('inspect', sharedPath(`import/${entry.file}`), '--json', ...flags);
      expect([status, stderr]).toEqual([0, '']);
      const found = JSON.parse(stdout);
      const column = (name: string) => found.columns.find((candidate) => candidate.name === name);
      expect(found.rows).toBe(entry.rows);
      expect(found.columns.map(({ name }) => name)).toEqual(entry.columns);
      expect(found.columns.map(({ missing }) => missing)).toEqual(entry.missing);
      expect(trimmed(found.sample)).toEqual(trimmed(entry.sample));
      expect([found.sheets, found.missingCodes, found.questions]).toEqual([entry.sheets, entry.missingCodes, []]);
      expect(found.settings).toMatchObject(entry.text ?? {});
      for (const [name, label] of Object.entries(entry.variableLabels ?? {})) expect(column(name).label).toBe(label);
      for (const [name, labels] of Object.entries(entry.valueLabels ?? {}))
        expect(column(name).valueLabels).toMatchObject(labels);
      for (const [name, declared] of Object.entries(entry.userMissing ?? {}))
        expect(column(name).userMissing).toEqual(declared);
      for (const [row, name, date] of entry.periodStarts ?? []) {
        expect(isoDate(firstDay(found.sample[row][entry.columns.indexOf(name)], column(name).type))).toBe(date);
      }
    });
  }

  for (const { file, long } of entries.filter((entry) => entry.long)) {
    it(`reshapes ${file}`, async () => {
      const { table } = applyStep(await readTable(sharedPath(`import/${file}`)), {
        kind: 'reshape',
        timeName: 'year',
        valueName: 'value',
      });
      const parts = (file.startsWith('wdi') ? ['Country Code'] : ['unit', 'na_item', 'geo']).map((name) =>
        cellsOf(table, name),
      );
      const [years, values] = [cellsOf(table, 'year'), cellsOf(table, 'value')];
      expect([table.rows, values.filter((value) => value !== null).length]).toEqual([long.rows, long.values]);
      for (const [key, year, value] of long.cells) {
        expect(
          values[years.findIndex((own, row) => own === year && parts.map((part) => part[row]).join() === key)],
        ).toBe(value);
      }
    });
  }
});

describe('the import flags', () => {
  it('answer what a run refuses to guess', () => {
    const [data, spec] = ['data.csv', 'spec.json'].map((name) => join(temporaryFolder(), name));
    writeFileSync(data, ' X ;y\n1;1,100\n2;2,300\n3;2,900\n4;4,100\nTotal;10,400\n');
    writeFileSync(spec, JSON.stringify({ method: 'regression', columns: { outcome: 'y', covariates: ['x'] } }));
    const refused = paneldesk('run', spec, '--data', data, '--json');
    expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('"1,100" could have a decimal mark')]);
    const { stdout, stderr } = paneldesk('run', spec, '--data', data, '--json', '--decimal-mark', 'comma');
    expect(JSON.parse(stdout).tables.coefficients.find(({ term }) => term === 'x').estimate).toBeCloseTo(0.96, 12);
    expect(stderr).toContain('Left out 1 row');
    expect(paneldesk('inspect', data).stdout).toContain('4 rows and 2 columns');
    expect(paneldesk('inspect', data, '--rows', '4')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no row 4'),
    });
  });
});
