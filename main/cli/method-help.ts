import { join } from 'node:path';
import { findMethod, InputError, methods } from '../../engine';
import { families, type Method, type MethodInfo, methodInfo } from '../../engine/contract/method';
import { dataToCsv } from '../../projects/export/data-csv';
import { type Content, writeFolder } from '../../projects/export/files';
import { reference } from '../../projects/present/citations';
import { type ReferenceEntry, referenceSections } from '../../projects/present/method-reference';
import { wrapped } from './run-output';

function section(heading: string, entries: readonly ReferenceEntry[]): string[] {
  const width = Math.max(...entries.map(([name]) => name.length));
  const lines = entries.flatMap(([name, ...texts]) =>
    texts.map((text, i) => wrapped(text, `  ${(i ? '' : name).padEnd(width)}  `)),
  );
  return entries.length ? [`${heading}\n${lines.join('')}`] : [];
}

function methodHelp(method: MethodInfo): string {
  return [
    `${method.id}: ${method.title}\n${wrapped(method.summary)}`,
    ...method.about.map((paragraph) => wrapped(paragraph)),
    ...referenceSections(method).flatMap(([heading, entries]) => section(heading, entries)),
    `Example\n${wrapped(method.example.title, '  ')}  paneldesk methods ${method.id} --example FOLDER\n`,
    `Cite\n${method.citations.map((citation) => wrapped(reference(citation), '  ', 4)).join('')}`,
  ].join('\n');
}

function methodList(): string {
  const sections = Object.entries(families).flatMap(([family, question]) =>
    section(
      question,
      methods.filter((method) => method.family === family).map(({ id, title }) => [id, title]),
    ),
  );
  return [...sections, 'For the columns and options of one: paneldesk methods ID\n'].join('\n');
}

async function writeExample(method: Method, folder: string): Promise<string> {
  const files = new Map<string, Content>([
    ['spec.json', `${JSON.stringify({ method: method.id, ...method.example.spec }, null, 2)}\n`],
  ]);
  const table = method.exampleData();
  if (table.columns.length) files.set('data.csv', dataToCsv(table));
  await writeFolder(folder, files);
  const data = files.has('data.csv') ? ` --data ${join(folder, 'data.csv')}` : '';
  return `${wrapped(method.example.story)}\npaneldesk run ${join(folder, 'spec.json')}${data}\n`;
}

export async function showMethods(id: string | undefined, flags: { json?: boolean; example?: string }): Promise<void> {
  const method = id === undefined ? undefined : findMethod(id);
  if (flags.example !== undefined) {
    if (!method) throw new InputError('Name the method whose example you want: paneldesk methods ID --example FOLDER.');
    process.stdout.write(await writeExample(method, flags.example));
  } else if (flags.json) console.log(JSON.stringify(method ? methodInfo(method) : methods.map(methodInfo)));
  else process.stdout.write(method ? methodHelp(method) : methodList());
}
