import { InputError } from '../../../engine/contract/errors';
import { counted } from '../../../engine/contract/wording';
import { type Decoding, decodingFor, detectDecoding, wideEncoding } from '../encoding';
import { finishGrid } from '../grid';
import { cleanText, type RawColumn } from '../grid/cells';
import { countFooterRows } from '../grid/footer';
import { findHeader, type Header } from '../grid/header';
import { markEvidence } from '../grid/numbers';
import { checkShape, damaged, LIMITS, sizeInWords } from '../limits';
import type { DecimalMark, ImportOptions } from '../options';
import type { Reading } from '../report';
import { headOf, type Source, transcoded } from '../source';
import { guessDelimiter, splitLines, type TextLine } from './dialect';
import { ColumnBuffer, CR, LF, Scanner, unquote } from './scanner';

const SAMPLE_BYTES = 1 << 18;

interface Plan {
  readonly delimiter: string;
  /** The mark that the scanner takes for a decimal mark. Each column's own is settled once all of it is read. */
  readonly mark: DecimalMark;
  readonly header: Header<TextLine>;
  readonly expectedRows: number;
}

/** Whole lines from the start: enough to show the header and some rows, however wide they are. */
async function sampleOf(source: Source): Promise<Buffer> {
  for (let length = SAMPLE_BYTES; ; length *= 4) {
    const head = await headOf(source, length);
    if (head.length < length) return head;
    const breaks = head.toString('latin1').split(/\r\n?|\n/, 21).length - 1;
    const end = Math.max(head.lastIndexOf(LF), head.lastIndexOf(CR)) + 1;
    if (breaks >= 20 || (length >= LIMITS.rowBytes / 4 && end > 0)) return head.subarray(0, end);
    if (length >= LIMITS.rowBytes) throw rowTooLong(1);
  }
}

const rowTooLong = (line: number): InputError =>
  new InputError(
    `Line ${line} is longer than the limit of ${sizeInWords(LIMITS.rowBytes)}. Check it for a quotation mark that is never closed.`,
  );

function refuseOtherContent(text: string): void {
  const start = text.slice(0, 4000);
  const control = Array.from(start).filter((letter) => letter < '\t' || (letter > '\r' && letter < '\x1a')).length;
  const kind =
    control > 2 && control > 0.02 * start.length
      ? 'is not a table in a format that Paneldesk reads'
      : /^\W*<(!doctype|html|\?xml)/i.test(start)
        ? 'is a web page or XML, not a table'
        : /^\s*(\[\s*)?\{\s*"[^"]*"\s*:/.test(start) && 'is JSON, not a table';
  if (kind) throw new InputError(`It ${kind}. Use CSV, Excel, Stata, SPSS, R (.rds) or Parquet.`);
}

function makePlan(sample: Buffer, size: number, options: ImportOptions): Plan {
  const text = sample.toString('latin1');
  refuseOtherContent(text);
  const delimiter = options.delimiter ?? guessDelimiter(text);
  const { decode } = decodingFor('utf-8');
  const lines = splitLines(text, delimiter, (raw) =>
    /[\x80-\xff]/.test(raw) ? decode(Buffer.from(raw, 'latin1')) : raw,
  );
  const header = findHeader(lines, options);
  checkShape(0, header.width);
  const evidence = markEvidence(header.body.slice(0, 50).flatMap(({ cells }) => cells));
  const mark = options.decimal ?? (evidence[','] > evidence['.'] ? ',' : '.');
  const lineBytes = (lines[lines.length - 1].end - (header.body[0]?.start ?? 0)) / Math.max(1, header.body.length);
  const expectedRows = Math.ceil(Math.min((1.1 * size) / Math.max(lineBytes, header.width), 2e8 / header.width));
  return { delimiter, mark, header, expectedRows };
}

async function scanRows(
  source: Source,
  plan: Plan,
  verbatim: readonly boolean[],
): Promise<{ scanner: Scanner; endsInBreak: boolean }> {
  const { delimiter, mark, header, expectedRows } = plan;
  const columns = verbatim.map((keepsText) => new ColumnBuffer(keepsText));
  // With one character for both jobs, it separates; a quoted decimal comma is read later, from the dictionary.
  const markByte = mark === delimiter ? -1 : mark.charCodeAt(0);
  const scanner = new Scanner(columns, delimiter.charCodeAt(0), markByte, header.body[0]?.number ?? 1, expectedRows);
  let skip = header.body[0]?.start ?? header.lastLine?.end ?? 0;
  let buffer = Buffer.alloc(0);
  let held = 0;
  for await (const chunk of source.chunks()) {
    const skipped = Math.min(skip, chunk.length);
    skip -= skipped;
    if (held + chunk.length > buffer.length) buffer = Buffer.concat([buffer], 2 * (held + chunk.length));
    held += chunk.copy(buffer, held, skipped);
    // A final CR waits, as its LF may be in the next chunk.
    let end = held - Number(buffer[held - 1] === CR);
    while (end > 0 && buffer[end - 1] !== LF && buffer[end - 1] !== CR) end--;
    const done = scanner.scan(buffer, 0, end);
    if (scanner.isHopeless) return { scanner, endsInBreak: true };
    buffer.copyWithin(0, done, held);
    if ((held -= done) > LIMITS.rowBytes) throw rowTooLong(scanner.line);
  }
  const rest = Buffer.concat([buffer.subarray(0, held), Buffer.of(LF)]);
  if (scanner.scan(rest, 0, rest.length) < rest.length && !scanner.longRow) {
    throw damaged(`a quotation that opens in line ${scanner.line} is never closed`);
  }
  return { scanner, endsInBreak: held === 0 || rest[held - 1] === CR };
}

function* foreignTexts({ columns }: Scanner, { header }: Plan): Iterable<Buffer> {
  for (const name of header.line?.raw ?? []) yield Buffer.from(name, 'latin1');
  for (const { words } of columns) {
    if (!words.isAscii()) for (let code = 0; code < words.size; code++) yield words.entry(code);
  }
}

function rawColumns({ columns, rows }: Scanner, { header, mark }: Plan, { decode }: Decoding): RawColumn[] {
  return columns.map((column, place) => {
    const codes = column.codes.length ? column.codes.subarray(0, rows) : undefined;
    if (codes) for (let row = 0; row < rows; row++) codes[row]--;
    return {
      name: cleanText(decode(Buffer.from(header.line?.raw[place + header.shift] ?? '', 'latin1'))),
      numbers: column.verbatim ? undefined : column.values,
      codes,
      levels: column.words.texts(decode).map((entry) => cleanText(unquote(entry))),
      marks: { mark, sure: column.sureMarks, unsure: column.unsureMarks },
    };
  });
}

function checkLongRow({ longRow, columns }: Scanner, rows: number): void {
  if (!longRow || longRow.row >= rows) return;
  throw new InputError(
    `Line ${longRow.line} has ${counted(longRow.cells, 'cell')} where the table has ${counted(columns.length, 'column')}. ` +
      'Put quotation marks around any cell that holds the separator, or choose the separator (--delimiter) or header line (--header-line).',
  );
}

/** Some programs leave out the empty cells that end a line; a single short line is more likely damage. */
function checkShortRows(scanner: Scanner, rows: number, endsInBreak: boolean, options: ImportOptions): string[] {
  const short = scanner.shortRows.filter(({ row }) => row < rows);
  if (short.length === 0) return [];
  const { line, cells } = short[0];
  const found = `${counted(cells, 'cell')} where the table has ${counted(scanner.columns.length, 'column')}`;
  if (options.padRows ?? (short.length >= 3 && (endsInBreak || short[short.length - 1].row < scanner.rows - 1))) {
    return [`Missing values were added to ${counted(short.length, 'short line')}. Line ${line} has ${found}.`];
  }
  throw new InputError(
    `Line ${line} has ${found}, so the file may be damaged or cut short. ` +
      'Correct the line, or choose to fill short lines with missing values (--pad-rows).',
  );
}

/** Eurostat's cells carry flags ("2850 d"), which reshaping to long form parts from the numbers. */
const isEurostat = ({ line }: Header<TextLine>): boolean => /,.*\\(time|TIME_PERIOD)$/.test(line?.cells[0] ?? '');

/** Reads delimited text of any usual encoding, separator and layout, in one streaming pass (rarely two). */
export async function readText(given: Source, options: ImportOptions): Promise<Reading> {
  const stated = options.encoding ? decodingFor(options.encoding).encoding : wideEncoding(await headOf(given, 2000));
  const source = stated && stated !== 'utf-8' && stated !== 'windows-1252' ? transcoded(given, stated) : given;
  const plan = makePlan(await sampleOf(source), source.size, options);
  const { header, delimiter } = plan;
  const flagged = isEurostat(header);
  const verbatim = Array.from(
    { length: header.width },
    (_, place) => flagged || header.body.some(({ cells }) => /^0\d+$/.test(cells[place])),
  );
  for (;;) {
    const { scanner, endsInBreak } = await scanRows(source, plan, verbatim);
    const decoding = await detectDecoding(foreignTexts(scanner, plan), source === given ? stated : 'utf-8');
    const columns = rawColumns(scanner, plan, decoding);
    const footer = countFooterRows(columns, scanner.rows, scanner, options);
    const rows = scanner.rows - footer.rows;
    checkLongRow(scanner, rows);
    const padded = checkShortRows(scanner, rows, endsInBreak, options);
    const finished = finishGrid(columns, rows, { ...options, delimiter }, flagged);
    if ('reread' in finished) {
      for (const place of finished.reread) verbatim[place] = true;
      continue;
    }
    const { warning, encoding, questions = [] } = decoding;
    return {
      ...finished,
      questions: [...questions, ...(finished.questions ?? [])],
      settings: {
        encoding: stated ?? encoding,
        delimiter,
        ...header.settings,
        footerRows: footer.rows,
        ...finished.settings,
      },
      warnings: [
        ...(warning ? [warning] : []),
        ...header.warnings,
        ...footer.warnings,
        ...padded,
        ...(finished.warnings ?? []),
      ],
    };
  }
}
