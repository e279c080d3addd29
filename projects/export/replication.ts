import { findMethod } from '../../engine/catalogue';
import { checkSpec } from '../../engine/contract/check-spec';
import { attempt, InputError } from '../../engine/contract/errors';
import type { Result } from '../../engine/contract/result';
import type { Spec } from '../../engine/contract/spec';
import { equivalentScripts } from '../../engine/equivalents';
import type { Table } from '../../engine/panel/table';
import type { Step } from '../../engine/prepare';
import { escapeMarkdown } from '../present/formats/text';
import { slug } from '../present/words';
import { dataLayout, dataToCsv } from './data-csv';
import { type Content, type Folder, nameGiver } from './files';
import { type Manifest, MANIFEST } from './replicate';
import { scriptFiles } from './script-files';
import type { StudyRequest } from './studies';

interface DataSet<Data> {
  readonly id: string;
  readonly name: string;
  /** As it was imported. */
  readonly base: Data;
  readonly steps: readonly Step[];
  /** The tables that the steps join, by their keys. */
  readonly others: readonly (readonly [key: string, table: Data])[];
  /** After the steps. */
  readonly table: Data;
}

export interface RecordedStudy {
  readonly name: string;
  readonly data?: string;
  readonly request: StudyRequest;
  readonly value: unknown;
}

export interface Recorded<Data = Table> {
  readonly name: string;
  readonly release: string;
  readonly data: readonly DataSet<Data>[];
  readonly analyses: readonly {
    readonly name: string;
    readonly data?: string;
    readonly spec: Spec;
    readonly result: Result;
  }[];
  readonly studies: readonly RecordedStudy[];
}

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

function readme({ name, release }: Recorded, manifest: Manifest, files: Folder): string {
  const hasScripts = (id: string): boolean => [...files.keys()].some((file) => file.startsWith(`scripts/${id}/`));
  const rows = manifest.analyses.map(({ id, name: title, data, method, seed }) =>
    [
      escapeMarkdown(title),
      `\`${id}\``,
      escapeMarkdown(findMethod(method).title),
      data ?? '',
      seed,
      hasScripts(id) ? 'yes' : 'no',
    ].join(' | '),
  );
  return `# ${escapeMarkdown(name)}: replication files

Made with Paneldesk ${release}. In this folder, run:

    paneldesk replicate .

It replays the data steps, recomputes every analysis, sensitivity panel and grid, and compares each number with the recorded one. It exits with 0 when all agree.

| Analysis | File name | Method | Data | Seed | R or Stata script |
| --- | --- | --- | --- | --- | --- |
${rows.map((row) => `| ${row} |\n`).join('')}
| Where | What |
| --- | --- |
| \`data/\` | Each data set as it was imported, as CSV with every digit. Beside it, \`.columns.json\` holds its labels and types, and \`.steps.json\` any steps that prepare it. |
| \`specifications/\` | Each analysis, with its seed and every default filled in, and each sensitivity panel and grid. |
| \`results/\` | The recorded results. |
| \`scripts/\` | The same analysis in R or Stata, with the sample that it reads. Each script says where its digits differ. |
| \`${MANIFEST}\` | What belongs together, and the version of each method. |
`;
}

/** Everything that someone else needs to recompute a project's results. */
export function replicationFiles(study: Recorded): Folder {
  const files = new Map<string, Content>();
  const [uniqueData, uniqueAnalysis] = [nameGiver(), nameGiver()];
  const dataIds = new Map(study.data.map(({ id, name }) => [id, uniqueData(slug(name, 'data'))]));
  const addTable = (id: string, table: Table): string => {
    files.set(`data/${id}.csv`, dataToCsv(table)).set(`data/${id}.columns.json`, json(dataLayout(table)));
    return id;
  };
  const data = study.data.map(({ id: item, name, base, steps, others }) => {
    const id = addTable(dataIds.get(item)!, base);
    if (steps.length === 0) return { id, name };
    files.set(`data/${id}.steps.json`, json(steps));
    return {
      id,
      name,
      steps: true,
      joins: Object.fromEntries(others.map(([key, table]) => [key, addTable(uniqueData(`${id}-joined`), table)])),
    };
  });
  const analyses = study.analyses.map(({ name, data: item, spec, result }) => {
    const id = uniqueAnalysis(slug(name, 'analysis'));
    const method = findMethod(spec.method);
    const checked = checkSpec(method, spec);
    const table = study.data.find((one) => one.id === item)?.table;
    files.set(`specifications/${id}.json`, json(checked)).set(`results/${id}.json`, `${JSON.stringify(result)}\n`);
    const found = attempt(() => equivalentScripts(spec, table, result));
    for (const [file, content] of found instanceof InputError ? [] : scriptFiles(found))
      files.set(`scripts/${id}/${file}`, content);
    return {
      id,
      name,
      data: item && dataIds.get(item),
      method: method.id,
      methodVersion: method.version,
      seed: checked.seed,
    };
  });
  const studies = study.studies.map(({ name, data: item, request, value }) => {
    const id = uniqueAnalysis(slug(name, 'study'));
    files.set(`specifications/${id}.json`, json(request)).set(`results/${id}.json`, `${JSON.stringify(value)}\n`);
    return { id, name, data: item && dataIds.get(item) };
  });
  const manifest: Manifest = { format: 1, release: study.release, data, analyses, studies };
  return files.set(MANIFEST, json(manifest)).set('README.md', readme(study, manifest, files));
}
