import { listed } from '../../../engine/contract/wording';
import {
  decimalParts,
  type Heading,
  isAligned,
  isGrouping,
  placeHeadings,
  type TableCell,
  type TableModel,
  type TableRow,
} from '../table';
import { codePoint, slug } from '../words';
import { beyondPdflatex, escapeLatex, latexNumber } from './latex-text';
import { fitsOnePage, fitTable, type TableFit } from './page-fit';

export interface LatexOptions {
  /** A whole document in place of a fragment to `\input`. */
  readonly document?: boolean;
  /** Lines numbers up on the decimal point; otherwise they are centred. On by default. */
  readonly decimal?: boolean;
  /** Breaks across pages. By default, a table does when it is too long for one. */
  readonly long?: boolean;
  readonly landscape?: boolean;
}

const SIZES = { normal: '', small: '\\small', footnote: '\\footnotesize', script: '\\scriptsize' };

const starred = (stars = ''): string => (stars ? `$^{${stars}}$` : '');

/** The characters of a number on each side of its decimal point, with every digit as a zero. */
function sidesOf({ text, stars = '' }: TableCell): string[][] {
  const [whole, fraction] = decimalParts(text.replace(/e.*|-?Inf/, '0')).map((part) => part.replace(/\d/g, '0'));
  return [[...whole], [...(fraction + stars)]];
}

/** What `all` has beyond `some`, counting repeats. */
function beyond(all: readonly string[], some: readonly string[]): string[] {
  const rest = [...all];
  for (const character of some) if (rest.includes(character)) rest.splice(rest.indexOf(character), 1);
  return rest;
}

/** For each column and side, the fewest characters that include those of every cell. */
function envelopes({ columns, rows }: TableModel): string[][][] {
  return columns.map((_, column) => {
    const cells = rows.flatMap(({ cells: all }) => (all[column] && isAligned(all[column]) ? [all[column]] : []));
    return cells
      .map(sidesOf)
      .reduce((most, sides) => most.map((side, i) => [...side, ...beyond(sides[i], side)]), [[], []]);
  });
}

/** Phantoms stand for the characters that a number lacks, so alignment needs no package and holds in any font. */
function cellLatex(cell: TableCell, envelope: string[][] | undefined): string {
  if (!cell.numeric) return escapeLatex(cell.text);
  const number = latexNumber(cell.text) + starred(cell.stars);
  if (!envelope || !isAligned(cell)) return number;
  const [left, right] = sidesOf(cell).map((side, i) => {
    const lacking = beyond(envelope[i], side).join('');
    return lacking && `\\phantom{${latexNumber(lacking.replaceAll('*', '')) + starred(lacking.replace(/[^*]/g, ''))}}`;
  });
  return left + number + right;
}

const stacked = (lines: readonly string[], side: string): string =>
  lines.length > 1
    ? `\\begin{tabular}[b]{@{}${side}@{}}${lines.map(escapeLatex).join('\\\\')}\\end{tabular}`
    : escapeLatex(lines[0] ?? '');

function headerLines({ header, columns }: TableModel, fit: TableFit): string[] {
  const line = (row: readonly Heading[]): string[] => {
    const placed = placeHeadings(row);
    const cells = placed.map(({ text, span, start }) => {
      const content = stacked(fit.wrap(text, start, span), columns[start] === 'left' ? 'l' : 'c');
      return span > 1 ? `\\multicolumn{${span}}{c}{${content}}` : content;
    });
    const rules = placed.map(({ text, span, start }) => (text ? `\\cmidrule(lr){${start + 1}-${start + span}}` : ''));
    return [`${cells.join(' & ')} \\\\`, ...(isGrouping(row) ? [rules.join('')] : [])];
  };
  return ['\\toprule', ...header.flatMap(line), '\\midrule'];
}

function bodyLines(table: TableModel, fit: TableFit, decimal: boolean, long: boolean): string[] {
  const widths = decimal ? envelopes(table) : [];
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
  const long = options.long ?? !fitsOnePage(fit, options.landscape);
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
  natbib: '\\bibliography{',
};

const packagesFor = (body: string): string =>
  Object.entries(PACKAGES)
    .flatMap(([name, sign]) => (body.includes(sign) ? name : []))
    .join(',');

/** Where pdflatex has no definition of a character, it prints the code point and does not stop. */
function standIns(body: string): string[] {
  return beyondPdflatex(body).map((character) => {
    const name = `u8:\\detokenize{${character}}\\endcsname`;
    return `\\ifcsname ${name}\\else\\expandafter\\gdef\\csname ${name}{{\\tiny[U+${codePoint(character)}]}}\\fi`;
  });
}

export function latexFragment(body: string): string {
  const engine = beyondPdflatex(body).length ? ', and XeLaTeX or LuaLaTeX with a font that has every script used' : '';
  const packages = packagesFor(body) && ` and \\usepackage{${packagesFor(body)}}`;
  return [`% Needs \\usepackage[T1]{fontenc}${packages}${engine}`, ...standIns(body), `${body}\n`].join('\n');
}

/** Compiles under any engine. `inputs` is the text of the files that `body` reads. */
export function latexDocument(body: string, { inputs = '', paper = 'a4' } = {}): string {
  const undefinedCharacters = standIns(body + inputs);
  const packages = packagesFor(body + inputs);
  return [
    `\\documentclass[11pt,${paper}paper]{article}`,
    '\\usepackage{iftex}',
    '\\ifPDFTeX',
    '  \\usepackage[T1]{fontenc}',
    '  \\IfFileExists{lmodern.sty}{\\usepackage{lmodern}}{}',
    '\\else',
    '  \\usepackage{fontspec}',
    ...(undefinedCharacters.length ? ['  \\setmainfont{DejaVu Serif} % or any font that has the scripts used'] : []),
    '\\fi',
    '\\usepackage[textwidth=6.5in,vmargin=1in]{geometry}',
    ...(packages ? [`\\usepackage{${packages}}`] : []),
    ...(packages.includes('natbib') ? ['\\setcitestyle{authoryear,round}'] : []),
    ...undefinedCharacters,
    '\\begin{document}',
    body,
    '\\end{document}\n',
  ].join('\n');
}

export function latexWarnings(source: string): string[] {
  const beyond = beyondPdflatex(source);
  if (beyond.length === 0) return [];
  return [
    `pdflatex cannot set ${listed(beyond, 12, 'or')}. They are in the file as typed: compile it with XeLaTeX or ` +
      'LuaLaTeX and a font that has them.',
  ];
}

/**
 * Whether the page must be cleared before the float of this number. LaTeX holds only so many floats that wait
 * for a place, and a long table would overtake them.
 */
export const needsClearPage = (place: number, latex: string): boolean =>
  place > 0 && (place % 8 === 0 || latex.includes('\\begin{longtable}'));

export function tableToLatex(tables: TableModel | readonly TableModel[], options: LatexOptions = {}): string {
  const bodies = [tables].flat().map((table) => latexBody(table, options));
  const body = bodies.map((latex, place) => (needsClearPage(place, latex) ? `\\clearpage\n${latex}` : latex));
  return (options.document ? latexDocument : latexFragment)(body.join('\n\n'));
}
