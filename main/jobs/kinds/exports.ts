import type { Figure } from '../../../engine/contract/figure';
import { exportFigure, exportReport, exportTables } from '../../../projects/export';
import { writeExport } from '../../../projects/export/files';
import { type Link, updateLinkedFolder } from '../../../projects/export/linked-folder';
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
