import { InputError } from '../../../engine/contract/errors';
import { counted } from '../../../engine/contract/wording';
import { range } from '../../../engine/numerics/vector';
import { parseTime } from '../../../engine/panel/time-text';
import type { ImportOptions } from '../options';
import { excerpt, isValue, isWord, type Line } from './cells';

export interface Header<L extends Line> {
  /** Absent when the table has no header. */
  readonly line?: L;
  /** The last line above the data. */
  readonly lastLine?: L;
  readonly width: number;
  /** -1 when the first column has no name and no separator for one, as R writes row names. */
  readonly shift: number;
  readonly body: readonly L[];
  readonly settings: ImportOptions;
  readonly warnings: readonly string[];
}

const MOST_TITLE_LINES = 100;

const filled = ({ cells }: Line): number => cells.filter(Boolean).length;
const isDecoration = ({ cells }: Line): boolean => /^(```|sep=)/i.test(cells[0]);

/** What the rows of data look like, judged from the lower part of the sample. */
interface Shape {
  readonly width: number;
  /** How many columns hold anything. */
  readonly used: number;
  readonly valueColumns: readonly number[];
}

function shapeOf(lines: readonly Line[]): Shape {
  const wide = lines.filter((line) => filled(line) > 1);
  const pool = 3 * wide.length > lines.length ? wide : lines;
  const rows = pool.slice(Math.min(pool.length >> 1, MOST_TITLE_LINES)).slice(0, 40);
  const lengths = rows.map(({ cells }) => cells.length).sort((a, b) => a - b);
  const width = lengths[lengths.length >> 1];
  const columns = range(width).map((place) => rows.map(({ cells }) => cells[place] ?? ''));
  const valueColumns = range(width).filter((place) => {
    const values = columns[place].filter(isValue).length;
    return values > 0 && values >= columns[place].filter(isWord).length;
  });
  return { width, used: columns.filter((cells) => cells.some(Boolean)).length, valueColumns };
}

/** Years or periods in order, as the names of a wide table's columns. */
function namesPeriods({ cells }: Line): boolean {
  const values = cells.filter(isValue);
  const times = values.map(
    (text) => (/^(1[5-9]|2[01])\d\d$/.test(text) ? Number(text) : parseTime(text)?.value) ?? NaN,
  );
  const direction = Math.sign(times[1] - times[0]);
  return (
    times.length >= 2 &&
    direction !== 0 &&
    times.slice(1).every((time, at) => Math.sign(time - times[at]) === direction)
  );
}

const wordsAmongValues = ({ cells }: Line, { valueColumns }: Shape): number =>
  valueColumns.filter((place) => isWord(cells[place] ?? '')).length;

const valuesInPlace = ({ cells }: Line, { valueColumns }: Shape): number =>
  valueColumns.filter((place) => isValue(cells[place] ?? '')).length;

const spansTable = (line: Line, shape: Shape): boolean =>
  line.cells.length >= shape.width - 1 &&
  (2 * filled(line) > shape.used || (shape.used === 2 && !line.cells[0] && filled(line) === 1));

/** A line with no number where the data have theirs, or else the first that names periods. */
function looksLikeNames(line: Line, shape: Shape, first: boolean): boolean {
  if (!spansTable(line, shape)) return false;
  const [words, values] = [wordsAmongValues(line, shape), valuesInPlace(line, shape)];
  return (words > 0 && values === 0) || (first && (words > values || namesPeriods(line)));
}

/** "Updated,2024-01-01" above a table whose first column holds dates or numbers. */
const isDetail = (line: Line, shape: Shape): boolean =>
  filled(line) === 2 && shape.valueColumns[0] === 0 && isWord(line.cells[0]) && isValue(line.cells[1] ?? '');

function guessHeader(lines: readonly Line[], shape: Shape): number {
  let candidates: number[] = [];
  let dataLines = 0;
  let afterDetail = false;
  for (const [place, line] of lines.slice(0, MOST_TITLE_LINES).entries()) {
    const afterGap = place > 0 && line.number > lines[place - 1].number + 1;
    if (
      looksLikeNames(line, shape, dataLines === 0 && !candidates.some((at) => namesPeriods(lines[at]))) &&
      !(candidates.length && isDataAfterNames(line, lines[candidates[0]], shape))
    ) {
      // Data-like lines above the names are details of the export only if a blank line or the shape sets them apart.
      if (dataLines === 0 || afterGap || shape.used <= 3) candidates = afterDetail ? [place] : [...candidates, place];
      afterDetail = false;
    } else if (isDetail(line, shape)) afterDetail = true;
    else if (spansTable(line, shape) && valuesInPlace(line, shape) > 0) {
      const next = lines[place + 1];
      const endsBlock = next && next.number > line.number + 1 && looksLikeNames(next, shape, false);
      if ((candidates.length && !endsBlock) || ++dataLines > 8) break;
    }
  }
  // Of several, the names are the fullest line without repeats; group names and units have gaps or repeats.
  const merit = (place: number): number =>
    new Set(lines[place].cells.filter((cell) => cell && !/^[([].*[)\]]$/.test(cell))).size -
    (lines[place].cells[0].startsWith('#') ? 0.75 : 0) -
    (lines[place + 1]?.number > lines[place].number + 1 ? 0.5 : 0);
  if (candidates.length) return candidates.reduce((best, place) => (merit(place) > merit(best) ? place : best));
  return Math.max(
    0,
    lines.findIndex((line) => spansTable(line, shape)),
  );
}

/** Two years in a row of data, such as a period and a cohort, are not names when a full line of names is above. */
const isDataAfterNames = (line: Line, names: Line, shape: Shape): boolean =>
  valuesInPlace(line, shape) > 0 &&
  (new Set(names.cells.filter(Boolean)).size >= shape.used || valuesInPlace(line, shape) < shape.valueColumns.length);

/** The first line is data when it has a number wherever the rest do, and a fraction or a cell that comes again. */
function isData(line: Line, below: readonly Line[], shape: Shape): boolean {
  if (shape.valueColumns.length === 0 || wordsAmongValues(line, shape) > 0 || valuesInPlace(line, shape) === 0)
    return false;
  const recurs = (cell: string, place: number): boolean =>
    cell !== '' && below.some(({ cells }) => cells[place] === cell);
  if (line.cells.some((cell, place) => isWord(cell) && recurs(cell, place))) return true;
  if (namesPeriods(line) && valuesInPlace(line, shape) >= shape.valueColumns.length - 1) return false;
  return line.cells.some((cell) => /^-?\d*[.,]\d+$/.test(cell)) || line.cells.filter(Boolean).every(recurs);
}

/** Units or descriptions under the names: no numbers, and either no id or too many words to be strays. */
function isSubheader(line: Line, below: readonly Line[], shape: Shape): boolean {
  const { cells } = line;
  if (valuesInPlace(line, shape) > 0 || shape.valueColumns.length === 0) return false;
  if (!cells[0] && shape.used > 2 && below.every((other) => other.cells[0])) return true;
  const words = wordsAmongValues(line, shape);
  if (words === 0 || (cells[0] && below.some((other) => other.cells[0] === cells[0]))) return false;
  return words > 1 || (shape.used > 1 && words === filled(line)) || cells.some((cell) => /^[([].*[)\]]$/.test(cell));
}

/** Every row has one cell more than the header, and a first cell of its own. */
const hasRowNames = (body: readonly Line[], named: number): boolean =>
  body.every(({ cells }) => cells.length !== named) &&
  body.some(({ cells }) => cells[named]) &&
  new Set(body.map(({ cells }) => cells[0])).size === body.length;

/** Finds the column names among the first lines, past any titles, and where the data start. */
export function findHeader<L extends Line>(sample: readonly L[], options: ImportOptions): Header<L> {
  const lines = sample.filter((line) => !isDecoration(line));
  if (lines.length === 0) throw new InputError('It is empty. Check that it was saved or downloaded in full.');
  const { headerLine } = options;
  const shape = shapeOf(
    headerLine ? lines.filter(({ number }) => number >= Math.min(headerLine, lines.at(-1)!.number)) : lines,
  );
  const place = headerLine
    ? lines.findIndex(({ number }) => number === headerLine)
    : headerLine === 0
      ? 0
      : guessHeader(lines, shape);
  if (place < 0)
    throw new InputError(
      `Line ${headerLine} is blank or past the start of the table, so it cannot be the header. Choose another.`,
    );
  const headless = headerLine === undefined ? isData(lines[place], lines.slice(place + 1), shape) : headerLine === 0;
  const below = lines.slice(headless ? place : place + 1);
  const guessed = headless
    ? 0
    : below.slice(0, 4).findIndex((line, at) => !isSubheader(line, below.slice(at + 1, 20), shape));
  const subheaderRows = options.subheaderRows ?? Math.max(0, guessed);
  const body = below.slice(subheaderRows);
  const line = headless ? undefined : lines[place];
  const named = line?.cells.length ?? shape.width;
  const warnings = [];
  if (headless && headerLine === undefined)
    warnings.push(
      'The first row looks like data, so the columns were numbered. If it holds names, choose it as the header (--header-line).',
    );
  if (subheaderRows > 0 && options.subheaderRows === undefined) {
    warnings.push(
      `Left out ${counted(subheaderRows, 'row')} of units or descriptions under the header: ${excerpt(below[0].cells)}.`,
    );
  }
  const width = named === shape.width - 1 && hasRowNames(body, named) ? named + 1 : named;
  return {
    line,
    lastLine: below[subheaderRows - 1] ?? line,
    width,
    shift: named - width,
    body,
    settings: { headerLine: line?.number ?? 0, subheaderRows },
    warnings,
  };
}
