import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportReport } from '../../projects/export';
import { writeAtomically, writeExport } from '../../projects/export/files';
import { updateLinkedFolder } from '../../projects/export/linked-folder';
import { comparisonTable } from '../../projects/present/comparison';
import type { ReportFormat } from '../../projects/present/formats/choices';
import { exhibitsOf } from '../../projects/present/report';
import { ACCENTED, entry, figures, sampleReport, SPECIALS } from '../projects/present/samples';
import { expectWithinPage, libreOffice, pdflatex, pdfText, run, scratch } from './programs';

const folderFor = scratch();

async function written(format: ReportFormat, name: string) {
  const folder = folderFor(`report-${format}`);
  const { content, warnings } = await exportReport(sampleReport(), format);
  await writeExport(join(folder, name), content);
  return { folder, warnings };
}

function expectWholeReport(text: string) {
  const flat = text.replace(/\s+/g, ' ');
  for (const words of [
    SPECIALS,
    'Łódź São',
    'Panel B: Rural',
    '0.041',
    'Row 89',
    'Figure 2',
    'Liang and Zeger (1986)',
    'Biometrika',
  ]) {
    expect(flat).toContain(words);
  }
}

test('the LaTeX folder compiles, with and without BibTeX', async () => {
  const { folder, warnings } = await written('latex', '');
  expect(warnings.join()).toMatch(/pdflatex cannot set Я/);
  await pdflatex(folder, 'report');
  expect(await pdflatex(folder, 'report')).not.toMatch(/Citation.*undefined/);
  await run(folder, 'bibtex', 'report');
  await pdflatex(folder, 'report');
  expectWithinPage(await pdflatex(folder, 'report'));
  const text = await pdfText(folder, 'report.pdf');
  expectWholeReport(text);
  expect(text).toContain('[U+042F]');
});

test('LibreOffice opens the Word report', async () => {
  const { folder } = await written('docx', 'report.docx');
  await libreOffice(folder, ['report.docx']);
  const text = await pdfText(folder, 'report.pdf');
  expectWholeReport(text);
  expect(text).toContain(ACCENTED);
});

test('the PDF has its text, embedded fonts and no raster image', async () => {
  const { folder } = await written('pdf', 'report.pdf');
  const text = await pdfText(folder, 'report.pdf');
  expectWholeReport(text);
  expect(text).toContain(ACCENTED);
  expect(text).toContain('Periods since treatment');
  const lines = async (...words: [string, ...string[]]) =>
    (await run(folder, ...words, 'report.pdf')).trim().split('\n').slice(2);
  expect(await lines('pdfimages', '-list')).toEqual([]);
  for (const font of await lines('pdffonts')) expect(font).toMatch(/yes +yes +yes/);
});

test('a paper compiles from a linked folder', async () => {
  const folder = folderFor('linked');
  const main = { ...entry('a', ['treat']), name: 'Main 2' };
  const items = [{ ...main, entry: main, exhibits: exhibitsOf([figures[0]], [comparisonTable([main])]) }];
  await updateLinkedFolder(folder, {
    items,
    entries: [main],
    numbers: [],
    tableFormat: 'latex',
    figureFormat: 'pdf',
    figures: {},
  });
  const paper = String.raw`\documentclass{article}\usepackage{booktabs,threeparttable,graphicx}\input{numbers}\begin{document}
    Effect \MainTwoEstimate\ with $n=\MainTwoObservations$.
    \input{tables/main-2--estimates}\includegraphics[width=4in]{figures/main-2--event-study}\end{document}`;
  await writeAtomically(join(folder, 'paper.tex'), paper);
  await pdflatex(folder, 'paper');
  expect(await pdfText(folder, 'paper.pdf')).toMatch(/Effect −0\.0412 with n = 2,500/);
});
