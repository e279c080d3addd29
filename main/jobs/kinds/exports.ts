import type { Figure } from '../../../engine/contract/figure';
import type { Result } from '../../../engine/contract/result';
import type { Spec } from '../../../engine/contract/spec';
import { equivalentScripts } from '../../../engine/equivalents';
import { exportFigure, exportReport, exportTables } from '../../../projects/export';
import { writeExport } from '../../../projects/export/files';
import { type Link, updateLinkedFolder } from '../../../projects/export/linked-folder';
import { replicationFiles, type Recorded } from '../../../projects/export/replication';
import { scriptFiles } from '../../../projects/export/script-files';
import type { FigureSettings } from '../../../projects/present/figure-settings';
import type { FigureFormat, ReportFormat, TableFormat } from '../../../projects/present/formats/choices';
import type { LatexOptions } from '../../../projects/present/formats/latex';
import type { Manuscript } from '../../../projects/present/manuscript';
import type { TableModel } from '../../../projects/present/table';
import { defineJob } from '../job';

export type Subject =
  | { readonly tables: readonly TableModel[]; readonly format: TableFormat; readonly options?: LatexOptions }
  | { readonly figure: Figure; readonly format: FigureFormat; readonly settings?: FigureSettings }
  | { readonly manuscript: Manuscript; readonly format: ReportFormat };

/** Returns the warnings. */
export const exportFile = defineJob(async ({ path, subject }: { path: string; subject: Subject }) => {
  const { content, warnings } = await ('tables' in subject
    ? exportTables(subject.tables, subject.format, subject.options)
    : 'figure' in subject
      ? exportFigure(subject.figure, subject.format, subject.settings)
      : exportReport(subject.manuscript, subject.format));
  await writeExport(path, content);
  return warnings;
});

export const linkedFolder = defineJob(({ path, link }: { path: string; link: Link }) => updateLinkedFolder(path, link));

export const replication = defineJob(async ({ path, study }: { path: string; study: Recorded<string> }, job) => {
  const data = [];
  for (const { table, base, others, ...rest } of study.data) {
    const joined = await Promise.all(others.map(async ([key, id]) => [key, await job.table(id)] as const));
    data.push({ ...rest, table: await job.table(table), base: await job.table(base), others: joined });
  }
  await writeExport(path, replicationFiles({ ...study, data }));
});

/** With `path`, also writes them there with their data. */
export const scripts = defineJob(
  async ({ spec, result, table, path }: { spec: Spec; result: Result; table?: string; path?: string }, job) => {
    const found = equivalentScripts(spec, table === undefined ? undefined : await job.table(table), result);
    if (path !== undefined) await writeExport(path, scriptFiles(found));
    return found.scripts;
  },
);
