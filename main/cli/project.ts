import { extname, resolve } from 'node:path';
import { InputError } from '../../engine/contract/errors';
import { counted, listed, quoted, suggestion } from '../../engine/contract/wording';
import { type ReportFormat, reportFormats } from '../../projects/present/formats/choices';
import { newLink } from '../../projects/present/report';
import { oneLine } from '../../projects/present/words';
import { forkEngine } from '../jobs/child-engine';
import { App } from '../service/app';
import { defaultFolders } from '../service/folders';
import { updateLink } from '../service/links';
import { writeReplication } from '../service/replication';
import { runExport } from '../service/save-export';
import { buildReport } from '../service/saved-reports';
import { progressBar } from './progress';
import { type ResultFlags, workOnResults } from './project-results';

interface ProjectFlags extends ResultFlags {
  readonly link?: string;
  readonly replication?: string;
  readonly report?: string;
  readonly format?: ReportFormat;
  readonly out?: string;
}

async function saveReport(app: App, { report: name = '', format, out }: ProjectFlags): Promise<readonly string[]> {
  const reports = app.items('report');
  const report = reports.find((one) => one.name === name);
  if (!report)
    throw new InputError(
      `The project has no report ${quoted(name)}. ${suggestion(
        name,
        reports.map((one) => one.name),
      )}`,
    );
  if (!out || resolve(out) === app.project.path) throw new InputError('Name a new file for the report with --out.');
  const byName = (Object.keys(reportFormats) as ReportFormat[]).find(
    (key) => `.${reportFormats[key].extension}` === extname(out).toLowerCase(),
  );
  const { manuscript } = await buildReport(app, report, true);
  return runExport(app, name, resolve(out), { manuscript, format: format ?? byName ?? 'pdf' });
}

/** With the settings of the project's linked folder, if it has one. */
async function saveLink(app: App, folder: string): Promise<readonly string[]> {
  const [link = { id: '', name: folder, body: newLink }] = app.items('link');
  const { files, abandoned, warnings } = await updateLink(app, link, resolve(folder));
  console.log(`${counted(files.length, 'file')} in ${folder} are current.`);
  return [...warnings, ...(abandoned.length ? [`Nothing in the project makes ${listed(abandoned)} any more.`] : [])];
}

export async function exportProject(file: string, flags: ProjectFlags): Promise<void> {
  const { link, replication, report } = flags;
  if (report === undefined && (flags.out ?? flags.format) !== undefined)
    throw new InputError('--out and --format go with --report.');
  const app = new App({ ...defaultFolders(), startEngine: forkEngine });
  const { onProgress, clear } = progressBar();
  app.subscribe((event) => {
    const job = event.name === 'jobs' ? event.detail[0] : undefined;
    if (job) onProgress?.({ label: oneLine(job.title), fraction: job.fraction ?? 0 });
    else clear();
  });
  try {
    const { items } = app.openProject(file);
    const worked = await workOnResults(app, flags);
    const warnings = [
      ...(link === undefined ? [] : await saveLink(app, link)),
      ...(replication === undefined ? [] : await writeReplication(app, resolve(replication))),
      ...(report === undefined ? [] : await saveReport(app, flags)),
    ];
    for (const warning of warnings) console.error(`Warning: ${oneLine(warning)}`);
    if (worked || (link ?? replication ?? report) !== undefined) return;
    for (const { kind, name } of items.list()) console.log(`${oneLine(kind).padEnd(12)}${oneLine(name)}`);
  } finally {
    app.dispose();
  }
}
