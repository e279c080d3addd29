import {
  decimalParts,
  type DecimalWidth,
  decimalWidths,
  type Heading,
  isAligned,
  placeHeadings,
  type TableCell,
  type TableModel,
  type TableRow,
} from '../table';
import { slug } from '../words';
import { beyondPdflatex, escapeLatex, latexNumber } from './latex-text';
import { fitTable, type TableFit } from './page-fit';

export interface LatexOptions {
  /** A whole document in place of a fragment to `\input`. */
  readonly document?: boolean;
  /** Lines numbers up on the decimal point; otherwise they are centred. On by default. */
  readonly decimal?: boolean;
  /** Breaks across pages. By default, a table does when it is too long for one. */
  readonly long?: boolean;
  readonly landscape?: boolean;
}

/** The rows that fit a page with a caption and notes. */
const PAGE_ROWS = 42;
const SIZES = { normal: '', small: '\\small', footnote: '\\footnotesize', script: '\\scriptsize' };

const starred = (stars = ''): string => (stars ? `$^{${stars}}$` : '');

/** Pads with phantoms, so that alignment needs no package and survives any font. */
function cellLatex(cell: TableCell, widest: DecimalWidth | undefined): string {
  if (!cell.numeric) return escapeLatex(cell.text);
  if (!widest || !isAligned(cell)) return latexNumber(cell.text) + starred(cell.stars);
  const [whole, fraction] = decimalParts(cell.text).map(latexNumber);
  const [left, right] = [latexNumber(widest.whole), latexNumber(widest.fraction) + starred(widest.stars)];
  const tail = fraction + starred(cell.stars);
  const sameWidth = (a: string, b: string): boolean => a.replace(/\d/g, '0') === b.replace(/\d/g, '0');
  const zeroed = (text: string): string => text.replace(/\d/g, '0');
  return (
    (sameWidth(whole, left) ? whole : `\\phantom{${zeroed(left)}}\\llap{${whole}}`) +
    (sameWidth(tail, right) ? tail : `${tail && `\\rlap{${tail}}`}\\phantom{${zeroed(right)}}`)
  );
}

const stacked = (lines: readonly string[], side: string): string =>
  lines.length > 1
    ? `\\begin{tabular}[b]{@{}${side}@{}}${lines.map(escapeLatex).join('\\\\')}\\end{tabular}`
    : escapeLatex(lines[0] ?? '');

function headerLines({ header, columns }: TableModel, fit: TableFit): string[] {
  const line = (row: readonly Heading[]): string[] => {
    const placed = placeHeadings(row);
    const grouping = row.some(({ span }) => span !== undefined);
    const cells = placed.map(({ text, span, start }) => {
      const content = stacked(fit.wrap(text, start, span), columns[start] === 'left' ? 'l' : 'c');
      return span > 1 ? `\\multicolumn{${span}}{c}{${content}}` : content;
    });
    const rules = placed.map(({ text, span, start }) => (text ? `\\cmidrule(lr){${start + 1}-${start + span}}` : ''));
    return [`${cells.join(' & ')} \\\\`, ...(grouping ? [rules.join('')] : [])];
  };
  return ['\\toprule', ...header.flatMap(line), '\\midrule'];
}

function bodyLines(table: TableModel, fit: TableFit, decimal: boolean, long: boolean): string[] {
  const widths = decimal ? decimalWidths(table) : [];
  const content = ({ kind, cells }: TableRow): string => {
    if (kind === 'panel') return `\\multicolumn{${table.columns.length}}{l}{\\textit{${escapeLatex(cells[0].text)}}}`;
    const cellAt = (cell: TableCell, column: number): string => {
      const lines = cell.numeric ? [] : fit.wrap(cell.text, column, 1);
      if (lines.length < 2) return cellLatex(cell, widths[column]);
      return stacked(lines, table.columns[column] === 'left' ? 'l' : 'c').replace('[b]', '[t]');
    };
    return cells.map(cellAt).join(' & ');
  };
  return table.rows.flatMap((row, place) => {
    const keepWithNext = long && (row.kind === 'panel' || table.rows[place + 1]?.kind === 'beneath');
    return [...(row.ruleAbove ? ['\\midrule'] : []), `${content(row)} \\\\${keepWithNext ? '*' : ''}`];
  });
}

const indented = (lines: readonly string[]): string[] => lines.filter(Boolean).map((line) => `  ${line}`);

const environment = (name: string, opening: string, lines: readonly string[]): string[] => [
  `\\begin{${name}}${opening}`,
  ...indented(lines),
  `\\end{${name}}`,
];

function partLines(table: TableModel, fit: TableFit, options: LatexOptions): string[] {
  const long = options.long ?? table.rows.length > (options.landscape ? 0.6 : 1) * PAGE_ROWS;
  const columns = `{${table.columns.map((alignment) => (alignment === 'left' ? 'l' : 'c')).join('')}}`;
  const caption = `\\caption{${escapeLatex(table.title)}}\\label{tab:${slug(table.id)}}`;
  const header = headerLines(table, fit);
  const body = bodyLines(table, fit, options.decimal ?? true, long);
  const notes = table.notes.map((note, place) => (place ? '' : '\\textit{Notes:} ') + escapeLatex(note));
  const size = fit.size === 'normal' ? '' : `${SIZES[fit.size]}\\setlength{\\tabcolsep}{4pt}`;
  if (long) {
    const repeated = [
      `${caption}\\\\`,
      ...header,
      '\\endfirsthead',
      ...header,
      '\\endhead',
      '\\bottomrule',
      '\\endfoot',
    ];
    const below = notes.map((note) => `\\noindent{\\footnotesize ${note}\\par}`);
    return [
      '\\begingroup' + size,
      ...environment('longtable', columns, [...repeated, ...body]),
      ...below,
      '\\endgroup',
    ];
  }
  const items = notes.map((note) => `\\item ${note}`);
  return environment('table', '[htbp]', [
    '\\centering' + size,
    ...environment('threeparttable', '', [
      caption,
      ...environment(fit.narrow ? 'tabular*' : 'tabular', fit.narrow ? spread(columns) : columns, [
        ...header,
        ...body,
        '\\bottomrule',
      ]),
      ...(notes.length ? environment('tablenotes', '[flushleft]\\footnotesize', items) : []),
    ]),
  ]);
}

/** Captions and notes are as wide as their table, so a very narrow one is spread out. */
const spread = (columns: string): string =>
  `{0.6\\linewidth}{@{\\hspace{\\tabcolsep}\\extracolsep{\\fill}}${columns.slice(1)}`;

/** A table's environments alone. One too wide for the page is set smaller, and then split by columns. */
export function latexBody(table: TableModel, options: LatexOptions = {}): string {
  const lines = fitTable(table, options.landscape).flatMap((fit) => partLines(fit.table, fit, options));
  return (options.landscape ? environment('landscape', '', lines) : lines).join('\n');
}

const PACKAGES = {
  booktabs: '\\toprule',
  threeparttable: '\\begin{threeparttable}',
  longtable: '\\begin{longtable}',
  pdflscape: '\\begin{landscape}',
  graphicx: '\\includegraphics',
  natbib: '\\cite',
};

const packagesFor = (body: string): string =>
  Object.entries(PACKAGES)
    .flatMap(([name, sign]) => (body.includes(sign) ? name : []))
    .join(',');

export function latexFragment(body: string): string {
  const engine = beyondPdflatex(body).length ? ', and XeLaTeX or LuaLaTeX with a font that has every script used' : '';
  return `% Needs \\usepackage[T1]{fontenc} and \\usepackage{${packagesFor(body)}}${engine}\n${body}\n`;
}

/** Compiles under any engine. Where pdflatex lacks a character it prints the code point, and never stops. */
export function latexDocument(body: string): string {
  const standIns = beyondPdflatex(body).map((character) => {
    const code = character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
    return `  \\DeclareUnicodeCharacter{${code}}{{[U+${code}]}}`;
  });
  return [
    '\\documentclass[11pt]{article}',
    '\\usepackage{iftex}',
    '\\ifPDFTeX',
    '  \\usepackage[T1]{fontenc}',
    '  \\IfFileExists{lmodern.sty}{\\usepackage{lmodern}}{}',
    ...standIns,
    '\\else',
    '  \\usepackage{fontspec}',
    ...(standIns.length ? ['  \\setmainfont{DejaVu Serif} % or any font that has the scripts used'] : []),
    '\\fi',
    '\\usepackage[margin=1in]{geometry}',
    ...(packagesFor(body) ? [`\\usepackage{${packagesFor(body)}}`] : []),
    '\\begin{document}',
    body,
    '\\end{document}\n',
  ].join('\n');
}

export function tableToLatex(tables: TableModel | readonly TableModel[], options: LatexOptions = {}): string {
  // LaTeX holds only so many floats that wait for a place.
  const separator = (place: number): string => (place % 8 === 7 ? '\n\\clearpage\n' : '\n');
  const body = [tables].flat().map((table, place) => latexBody(table, options) + separator(place));
  return (options.document ? latexDocument : latexFragment)(body.join('\n').trimEnd());
}
