import { join } from 'node:path';
import { findMethod, InputError, methods } from '../../engine';
import { describeShape } from '../../engine/contract/check-options';
import { families, type Method, type MethodInfo, methodInfo } from '../../engine/contract/method';
import type { Option } from '../../engine/contract/options';
import { listed } from '../../engine/contract/wording';
import { dataToCsv } from '../../projects/export/data-csv';
import { type Content, writeFolder } from '../../projects/export/files';
import { reference } from '../../projects/present/citations';
import { sentence } from '../../projects/present/words';
import { wrapped } from './run-output';

type Entry = readonly [name: string, ...paragraphs: string[]];

function section(heading: string, entries: readonly Entry[]): string[] {
  const width = Math.max(...entries.map(([name]) => name.length));
  const lines = entries.flatMap(([name, ...texts]) =>
    texts.map((text, i) => wrapped(text, `  ${(i ? '' : name).padEnd(width)}  `)),
  );
  return entries.length ? [`${heading}\n${lines.join('')}`] : [];
}

function optionEntries(name: string, { label, help, shape, default: fallback, auto, when = {} }: Option): Entry[] {
  const conditions = Object.entries(when).map(
    ([other, values]) =>
      `${other} is ${listed(
        values.map((value) => JSON.stringify(value)),
        9,
        'or',
      )}`,
  );
  const takes =
    shape.kind === 'choice'
      ? listed(
          shape.choices.map((one) => `"${one.value}" (${one.label})`),
          99,
          'or',
        )
      : describeShape(shape);
  const facts = [
    `Takes ${takes}.`,
    fallback !== undefined ? `Default: ${JSON.stringify(fallback)}.` : auto && `If left out: ${sentence(auto)}`,
    conditions.length > 0 && `Applies when ${listed(conditions)}.`,
  ];
  const inner = shape.kind === 'list' ? shape.item : shape;
  const fields = inner.kind === 'record' ? Object.entries(inner.fields) : [];
  return [
    [name, `${sentence(label)} ${help}`, facts.filter(Boolean).join(' ')],
    ...fields.flatMap(([field, option]) => optionEntries(`${name}.${field}`, option)),
  ];
}

function methodHelp(method: MethodInfo): string {
  const roles = Object.entries(method.roles).map(([name, { help, required, many }]): Entry => {
    return [name, [help, many && 'A list.', required && 'Required.'].filter(Boolean).join(' ')];
  });
  return [
    `${method.id}: ${method.title}\n${wrapped(method.summary)}`,
    ...method.about.map((paragraph) => wrapped(paragraph)),
    ...section('Columns', roles),
    ...section('Input', method.input ? optionEntries('input', method.input) : []),
    ...section(
      'Options',
      Object.entries(method.options).flatMap(([name, option]) => optionEntries(name, option)),
    ),
    ...section(
      'Presets',
      (method.presets ?? []).map(({ id, label, help }) => [id, `${sentence(label)} ${help}`]),
    ),
    ...section(
      'Tables',
      Object.entries(method.tables).map(([id, { title }]) => [id, title]),
    ),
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
