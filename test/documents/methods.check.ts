import { join } from 'node:path';
import { expect, test } from 'vitest';
import { methods, runSpec } from '../../engine';
import { exportFigure, exportTables } from '../../projects/export';
import { writeAtomically } from '../../projects/export/files';
import { allTables } from '../../projects/present/result-report';
import type { TableModel } from '../../projects/present/table';
import { expectWithinPage, libreOffice, pdflatex, pdfText, scratch } from './programs';

const folder = scratch()('methods');
const examples = new Map<string, TableModel[]>();

/** Enough rows to break across pages. */
const shortened = (table: TableModel) => ({ ...table, rows: table.rows.slice(0, 60) });

/** The first number of each table, without its sign. */
const landmarks = (tables: TableModel[]) =>
  tables.flatMap(
    ({ rows }) =>
      rows
        .flatMap(({ cells }) => cells)
        .find(({ text, numeric }) => numeric && /^-?[\d.,]+$/.test(text))
        ?.text.replace('-', '') ?? [],
  );

test.each(methods)('the tables of $id compile with pdflatex, and its figures are drawn', async (method) => {
  const result = await runSpec({ method: method.id, ...method.example.spec }, method.exampleData());
  const tables = allTables(result, method).map(shortened);
  examples.set(method.id, tables);
  const fragment = await exportTables(tables, 'latex');
  expect(fragment.warnings).toEqual([]);
  const packages = [
    ...String(fragment.content)
      .split('\n')[0]
      .matchAll(/\\usepackage\S+/g),
  ].join('');
  const preamble = `\\documentclass[11pt]{article}\\usepackage[margin=1in]{geometry}${packages}\\usepackage{lmodern}`;
  await writeAtomically(join(folder, `${method.id}-tables.tex`), fragment.content);
  await writeAtomically(
    join(folder, `${method.id}.tex`),
    `${preamble}\\begin{document}\\input{${method.id}-tables}\\end{document}`,
  );
  expectWithinPage(await pdflatex(folder, method.id));
  const text = await pdfText(folder, `${method.id}.pdf`);
  for (const number of landmarks(tables)) expect(text).toContain(number);
  for (const figure of result.figures ?? []) {
    expect((await exportFigure(figure, 'svg')).content, figure.id).not.toMatch(/NaN|undefined|\[U\+/);
  }
});

test('LibreOffice opens the Word tables of every method', async () => {
  expect(examples.size).toBeGreaterThan(0);
  for (const [id, tables] of examples) {
    await writeAtomically(join(folder, `${id}-word.docx`), (await exportTables(tables, 'docx')).content);
  }
  await libreOffice(
    folder,
    [...examples.keys()].map((id) => `${id}-word.docx`),
  );
  for (const [id, tables] of examples) {
    const text = await pdfText(folder, `${id}-word.pdf`);
    for (const number of landmarks(tables)) expect(text, id).toContain(number);
  }
});
