import { attempt, InputError } from '../../../engine/contract/errors';
import type { SavedColumn } from '../../../engine/contract/result';
import type { ColumnChoice } from '../../../engine/contract/spec';
import { listed, quoted } from '../../../engine/contract/wording';
import { glanceAt } from '../../../engine/glance';
import { guessRoles } from '../../../engine/glance/guess-roles';
import { balanceTable, measureNames, summaryStatistics } from '../../../engine/glance/statistics';
import { timingOf } from '../../../engine/glance/timing';
import { groupCounts, range } from '../../../engine/numerics/vector';
import { Frame } from '../../../engine/panel/frame';
import { findColumn, type Table, valueLabel } from '../../../engine/panel/table';
import { applyStep, applySteps, type Step, tablesUsedBy } from '../../../engine/prepare';
import { likelyKeys } from '../../../engine/prepare/likely-keys';
import type { TableByKey } from '../../../engine/prepare/step';
import { spelledCells } from '../../../engine/prepare/steps/recode';
import { periodColumns, unpackKeys } from '../../../engine/prepare/steps/reshape';
import { type PanelNames, savedParts, savedTable } from '../../../engine/prepare/steps/saved';
import { dataToCsv } from '../../../projects/export/data-csv';
import { dataToStata } from '../../../projects/export/data-stata';
import { writeAtomically } from '../../../projects/export/files';
import { importFile as readFile, type ImportOptions, previewFile } from '../../../projects/import';
import { cellViews, columnViews, excerptOf, type Window } from '../../../projects/import/view';
import { balanceTableModel, summaryTable } from '../../../projects/present/data-tables';
import { defineJob, type Job } from '../job';

interface OfFile {
  readonly path: string;
  readonly options?: ImportOptions;
}

interface OfTable {
  readonly table: string;
}

interface OfPanel extends OfTable {
  readonly roles: ColumnChoice;
}

const MOST_VALUES_LISTED = 1000;
const MOST_SUMMARISED = 200;

export const previewImport = defineJob(async ({ path, options = {} }: OfFile) => {
  const { table, report, partial } = await previewFile(path, options);
  return { ...excerptOf(table), report, partial };
});

export const importFile = defineJob(async ({ path, options }: OfFile, job) => {
  const { table, report } = await readFile(path, options);
  return { ...(await job.keep(table)), warnings: report.warnings, roles: guessRoles(table) };
});

async function othersFor(steps: readonly Step[], job: Job): Promise<TableByKey> {
  const tables = new Map<string, Table>();
  for (const id of tablesUsedBy(steps)) tables.set(id, await job.table(id));
  return (id) => tables.get(id)!;
}

/** `first` is the number of the first of `steps`, for messages. */
export const prepare = defineJob(async (input: OfTable & { steps: readonly Step[]; first: number }, job) => {
  const { steps, first } = input;
  const { table, reports } = applySteps(await job.table(input.table), steps, await othersFor(steps, job), first);
  return {
    info: await job.keep(table),
    reports,
    roles: steps.some(({ kind }) => kind === 'reshape') ? guessRoles(table) : {},
  };
});

/** What a step would do. Nothing is stored. */
export const tryStep = defineJob(async ({ table: id, step }: OfTable & { step: Step }, job) => {
  const before = await job.table(id);
  const { table, report } = applyStep(before, step, await othersFor([step], job));
  const known = new Set(before.columns.map(({ name }) => name));
  const target = step.kind === 'recode' ? (step.into ?? step.column) : 'name' in step ? step.name : undefined;
  const added = table.columns.map(({ name }) => name).filter((name) => !known.has(name) || name === target);
  return { ...excerptOf(table), report, added };
});

export const joinKeys = defineJob(async ({ table, other }: OfTable & { other: string }, job) =>
  likelyKeys(await job.table(table), await job.table(other)),
);

export const dataOutline = defineJob(async (input: OfTable, job) => {
  const table = await job.table(input.table);
  const wide = periodColumns(table);
  const keys = table.columns.filter(({ kind, name }) => kind === 'text' && !wide.includes(name)).flatMap(unpackKeys);
  return { rows: table.rows, columns: columnViews(table), wide, keys: keys.map(({ name }) => name) };
});

export const dataCells = defineJob(async ({ table, ...window }: OfTable & Window, job) =>
  cellViews(await job.table(table), window),
);

/** A column's commonest values, stray words first. */
export const dataValues = defineJob(async (input: OfTable & { column: string }, job) => {
  const column = findColumn(await job.table(input.table), input.column);
  const { codes, levels } = spelledCells(column);
  const counts = groupCounts(
    codes.filter((code) => code >= 0),
    levels.length,
  );
  const strays = new Set(column.kind === 'number' ? column.strays?.map(({ text }) => text) : []);
  const isStray = (level: number): number => Number(strays.has(levels[level]));
  return range(levels.length)
    .filter((level) => counts[level] > 0)
    .sort((a, b) => isStray(b) - isStray(a) || counts[b] - counts[a] || a - b)
    .slice(0, MOST_VALUES_LISTED)
    .map((level) => ({ value: levels[level], label: valueLabel(column, levels[level]), rows: counts[level] }));
});

export const dataGlance = defineJob(async ({ table, roles }: OfPanel, job) =>
  glanceAt(new Frame(await job.table(table), roles)),
);

export const dataSummary = defineJob(
  async ({ table, roles, columns }: OfPanel & { columns?: readonly string[] }, job) => {
    const data = new Frame(await job.table(table), roles);
    const measures = measureNames(data);
    const names = columns ?? measures.slice(0, MOST_SUMMARISED);
    const notes =
      names.length < measures.length && !columns ? [`The first ${MOST_SUMMARISED} of ${measures.length} columns.`] : [];
    const summary = { ...summaryTable(summaryStatistics(data, names)), notes };
    if (!data.has('time') || !(data.has('cohort') || data.has('treatment'))) return { summary };
    const balance = attempt(() =>
      balanceTable(
        timingOf(data),
        names.filter((name) => name !== roles.treatment),
      ),
    );
    return balance instanceof InputError
      ? { summary, problem: balance.message }
      : { summary, balance: balanceTableModel(balance) };
  },
);

interface OfSaved extends PanelNames {
  readonly columns: readonly SavedColumn[];
}

export const keepSavedParts = defineJob(({ columns, ...names }: OfSaved, job) =>
  Promise.all(savedParts(columns, names).map(async (part) => ({ ...part, table: (await job.keep(part.table)).id }))),
);

export const keepSavedTable = defineJob(({ columns, ...names }: OfSaved, job) => job.keep(savedTable(columns, names)));

/** Returns what the user should know about the file. */
export const exportData = defineJob(async (input: OfTable & { path: string; format: 'csv' | 'dta' }, job) => {
  const table = await job.table(input.table);
  const withStrays = table.columns.filter((column) => column.kind === 'number' && column.strays?.length);
  const lost = withStrays.length
    ? [`Stray words in ${listed(withStrays.map(({ name }) => quoted(name)))} became missing.`]
    : [];
  const { content, warnings } =
    input.format === 'dta' ? dataToStata(table) : { content: dataToCsv(table), warnings: [] };
  await writeAtomically(input.path, content);
  return [...warnings, ...lost];
});
