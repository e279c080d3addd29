import { read, utils } from '@e965/xlsx';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import type { Mark } from '../../../engine/contract/figure';
import { range } from '../../../engine/numerics/vector';
import { exportFigure, exportReport, exportTables } from '../../../projects/export';
import { clickedUnit } from '../../../projects/present/chart/option';
import { tooltipHtml } from '../../../projects/present/chart/drawing';
import { comparisonTable } from '../../../projects/present/comparison';
import type { TableFormat } from '../../../projects/present/formats/choices';
import { escapeLatex } from '../../../projects/present/formats/latex-text';
import { ACCENTED, crowdedFigures, entry, figures, OTHER_SCRIPTS, sampleReport, SPECIALS } from '../present/samples';

const FORMULA = '=HYPERLINK("x")';
const table = comparisonTable([entry('a', [SPECIALS, ACCENTED, FORMULA, OTHER_SCRIPTS])]);
const bytes = async (format: TableFormat) => Buffer.from((await exportTables([table], format)).content);
const text = async (format: TableFormat) => (await bytes(format)).toString();
const asXml = SPECIALS.replace('&', '&amp;').replace('<i>', '&lt;i&gt;');

describe('names come out as typed', () => {
  test('in LaTeX, which says what pdflatex cannot set', async () => {
    expect(escapeLatex(SPECIALS)).toBe(
      String.raw`a\_b 5\% R\&D \#1 \$x \textbackslash{}n \{b\} \textasciitilde{} \textasciicircum{} \textless{}i\textgreater{}`,
    );
    expect(['[a]', 'a--b', 'x\ny', 'ệ'].map(escapeLatex)).toEqual(['{}[a]', 'a-{}-b', 'x y', '\\d{\\^{e}}']);
    const { content, warnings } = await exportTables([table], 'latex');
    expect(content).toMatch(/^% Needs .*booktabs,threeparttable.*XeLaTeX/);
    expect(content).toContain(OTHER_SCRIPTS);
    expect(warnings).toEqual([expect.stringMatching(/^pdflatex cannot set М/)]);
  });

  test('in HTML, Word, Markdown and text', async () => {
    const word = strFromU8(unzipSync(await bytes('docx'))['word/document.xml']);
    for (const page of [await text('html'), word])
      for (const name of [asXml, ACCENTED, OTHER_SCRIPTS]) expect(page).toContain(name);
    expect(word).toContain('<w:tbl>');
    expect((await text('markdown')).replace(/\\(.)/g, '$1')).toContain(SPECIALS);
    expect(await text('text')).toContain(SPECIALS);
  });

  test('in a spreadsheet, where a formula stays text and numbers keep every digit', async () => {
    expect((await text('csv')).split('\n')).toEqual(
      expect.arrayContaining([`"'=HYPERLINK(""x"")",-0.00001`, 'Standard errors,0.0123']),
    );
    const sheet = read(await bytes('xlsx')).Sheets.Estimates;
    expect(sheet.A8).toMatchObject({ t: 's', v: FORMULA });
    expect(sheet.A8.f).toBeUndefined();
    expect(sheet.B8.v).toBe(-0.00001);
    const shown = utils.sheet_to_json<string[]>(sheet, { header: 1, raw: false }).map((row) => row[1]);
    expect(shown.slice(3, 9)).toEqual(['-0.0412***', '(0.0123)', '12.50**', '(5.50)', '0.0000', '(0.0200)']);
  });

  test('in a figure and its tooltips', async () => {
    const { content } = await exportFigure(figures[2], 'svg', { title: '{b} <b>' });
    for (const name of [asXml, 'Estimate {a|b} {value}', '{b} &lt;b&gt;']) expect(content).toContain(name);
    expect(tooltipHtml(['<img>', 'a & b'])).toBe('<b>&lt;img&gt;</b><br>a &amp; b');
  });

  test.each(['pdf', 'png'] as const)('or a %s says which have no font', async (format) => {
    const { warnings } = await exportFigure(figures[0], format, { xLabel: 'Я \u{10fffd}', dpi: 72 });
    expect(warnings).toEqual([expect.stringContaining('[U+10FFFD]')]);
  });
});

describe('figures', () => {
  test.each([...figures, ...crowdedFigures(300)])(
    '$id is drawn alike each time, and in grey for print',
    async (figure) => {
      const draw = async (greyscale: boolean) => String((await exportFigure(figure, 'svg', { greyscale })).content);
      const [svg, grey] = [await draw(false), await draw(true)];
      expect(svg).toBe(await draw(false));
      expect(svg).not.toMatch(/NaN|undefined/);
      expect(svg.match(/<text/g)!.length).toBeLessThan(60);
      for (const [colour] of grey.matchAll(/#[0-9a-f]{6}\b/g)) expect(colour).toMatch(/^#(..)\1\1$/);
    },
  );

  const drawn = async (mark: Mark) => {
    const figure = { id: 'one', title: 'One mark', x: { label: '' }, y: { label: '' }, marks: [mark] };
    return String((await exportFigure(figure, 'svg')).content);
  };

  test('a point of a quarter the weight is half as wide', async () => {
    const svg = await drawn({ kind: 'points', x: [0, 1], y: [0, 1], weights: [0.8, 0.2] });
    expect([...svg.matchAll(/matrix\(([\d.]+),0,0,\1,/g)].map(([, radius]) => Number(radius))).toEqual([10, 5]);
  });

  test('counts are all printed while there is room, and thinned when there is not', async () => {
    const printed = async (length: number) =>
      (await drawn({ kind: 'counts', x: range(length), counts: range(length).map(() => 777) })).match(/>777</g)!.length;
    expect(await printed(10)).toBe(10);
    expect(await printed(200)).toBeLessThan(40);
  });

  test('a PNG has the size and resolution asked for', async () => {
    const png = Buffer.from((await exportFigure(figures[0], 'png', { width: 4, height: 3, dpi: 150 })).content);
    expect([png.readUInt32BE(16), png.readUInt32BE(20), png.readUInt32BE(png.indexOf('pHYs') + 4)]).toEqual([
      600, 450, 5906,
    ]);
  });

  test('the data has every point, by name, and an open end is empty', async () => {
    const rows = String((await exportFigure(figures[2], 'csv')).content)
      .trim()
      .split('\n');
    expect(rows).toHaveLength(6);
    expect(rows[3]).toMatch(/^intervals,0\.5,"Anderson-Rubin.*plot",0\.1,$/);
  });

  test('a click on a bar or its label names the unit', () => {
    expect(clickedUnit(figures[5], { componentType: 'series', value: [3, 0.1] })).toBe('State number 3');
    expect(clickedUnit(figures[5], { componentType: 'xAxis', value: 2 })).toBe('State number 2');
    expect(clickedUnit(figures[0], { componentType: 'series', value: [3, 0.1] })).toBeUndefined();
  });
});

test('an HTML report needs no other file', async () => {
  const html = String((await exportReport(sampleReport(), 'html')).content);
  expect([...html.matchAll(/(?:src|href)="(.{5})/g)].map(([, start]) => start)).toEqual(['data:', 'data:']);
  expect(html).not.toMatch(/<script|url\(/);
});
