import { cleanText, isValue, type Line } from '../grid/cells';

/** A line of a text file, with where the next one starts. */
export interface TextLine extends Line {
  readonly start: number;
  readonly end: number;
  readonly raw: readonly string[];
}

const MOST_LINES = 300;

/**
 * The first lines of `text`, which holds one character for each byte so that offsets are byte offsets. `raw` cells
 * are in that form too.
 */
export function splitLines(text: string, delimiter: string, decode: (raw: string) => string): TextLine[] {
  const separator = `\\x${delimiter.charCodeAt(0).toString(16).padStart(2, '0')}`;
  const cell = new RegExp(` *(?:"([^"]*(?:""[^"]*)*)")?([^${separator}\\r\\n]*)(${separator}|\\r\\n?|\\n|$)`, 'y');
  const lines: TextLine[] = [];
  cell.lastIndex = text.startsWith('\xef\xbb\xbf') ? 3 : 0;
  for (let number = 1; cell.lastIndex < text.length && lines.length < MOST_LINES; number++) {
    const [start, line] = [cell.lastIndex, number];
    const raw: string[] = [];
    for (let ending = delimiter; ending === delimiter;) {
      const [, inside, rest, found] = cell.exec(text)!;
      raw.push((inside?.replaceAll('""', '"') ?? '') + rest);
      if (inside?.includes('\n')) number += inside.split('\n').length - 1;
      ending = found;
    }
    const cells = raw.map((one) => cleanText(decode(one)));
    if (cells.some(Boolean)) lines.push({ number: line, cells, raw, start, end: cell.lastIndex });
  }
  return lines;
}

/** The commonest number of cells above one, and the lines that have it. */
function agreement(lines: readonly Line[]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const { cells } of lines) if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
  return { width, count };
}

/** The separator that cuts most lines into the same number of cells. A comma is likeliest to be mere text. */
export function guessDelimiter(text: string): string {
  const declared = /^(?:\xef\xbb\xbf)?"?sep=(.)"?\s*[\r\n]/i.exec(text);
  if (declared) return declared[1];
  const split = (delimiter: string): TextLine[] => splitLines(text.slice(0, 1 << 16), delimiter, (raw) => raw);
  const tried = ['\t', ';', '|', ','].filter((delimiter) => text.includes(delimiter));
  const scores = tried.map((delimiter) => {
    const lines = split(delimiter);
    const { count } = agreement(lines);
    const parted = lines.filter(({ cells }) => cells.length > 1).length;
    // One column of numbers with decimal commas, under a name without one.
    const decimals =
      delimiter === ',' &&
      lines[0].cells.length === 1 &&
      lines.slice(1).every(({ raw }) => /^-?\d+(,\d+)?$/.test(raw.join()));
    return { delimiter, score: decimals || 3 * parted < lines.length ? 0 : count + 2 * parted };
  });
  const best = scores.reduce((a, b) => (b.score > a.score ? b : a), { delimiter: '', score: 0 });
  if (best.score > 0) return best.delimiter;
  const spaced = split(' ').map((line) => ({ ...line, cells: line.cells.filter(Boolean) }));
  const isTable = agreement(spaced).count >= 0.9 * (spaced.length - 1) && spaced[0]?.cells.length > 1;
  if (isTable && spaced.at(-1)!.cells.some(isValue)) return ' ';
  return tried.includes(',') ? '\t' : ',';
}
