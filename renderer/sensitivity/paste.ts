import { InputError } from '../../engine/contract/errors';
import { counted, quoted } from '../../engine/contract/wording';

// Reads numbers as R, Stata and spreadsheets print them. It refuses whatever it would have to guess at.

export type Pasted = {
  readonly periods: readonly number[];
  readonly estimates: readonly number[];
  readonly covariance: readonly (readonly number[])[];
  readonly reference: number;
};

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MISSING = /^([+-]?inf(inity)?|nan?|null|\.)$/i;

/** The numbers on each line that has any. Words are labels, and are passed over. */
function numberLines(text: string, what: string): number[][] {
  const plain = text
    .replace(/−/g, '-')
    .replace(/^.*[\w)]\[\d+,\d+\]\s*$/gm, '') // Stata's heading, such as "symmetric e(V)[8,8]"
    .replace(/^\s*\[\d+,?\](?=\s+\S)|\[,\d+\]/gm, ''); // R's row and column numbers
  if (/\d,\d+[\t; ]+-?\d+,\d/.test(plain) && !/\d\.\d/.test(plain)) {
    throw new InputError(`The ${what} seem to use a decimal comma. Use a decimal point.`);
  }
  const lines = plain.split(/\r?\n|(?<=\]),?\s*(?=\[)/).map((line) => line.split(/[\s,;[\]()"']+/).filter(Boolean));
  const missing = lines.flat().find((token) => MISSING.test(token));
  if (missing)
    throw new InputError(`The ${what} hold ${quoted(missing)}, which is not a number. Leave that period out.`);
  return lines.map((tokens) => tokens.filter((token) => NUMBER.test(token)).map(Number)).filter((line) => line.length);
}

/** A whole matrix or its lower triangle, with or without the periods as headings. */
function readMatrix(text: string, periods: readonly number[]): number[][] {
  const size = periods.length;
  let rows = numberLines(text, 'covariances');
  if (rows.length === size + 1 && String(rows[0]) === String(periods)) rows = rows.slice(1);
  if (rows.length === size && rows.every((row, i) => row[0] === periods[i])) rows = rows.map((row) => row.slice(1));
  if (rows.length === size && rows.every((row) => row.length === size)) return rows;
  if (rows.length === size && rows.every((row, i) => row.length === i + 1)) {
    return rows.map((_, i) => rows.map((__, j) => rows[Math.max(i, j)][Math.min(i, j)]));
  }
  throw new InputError(
    `The covariance matrix must have ${size} rows of ${size} numbers, or be their lower triangle, but it has ` +
      `${counted(rows.length, 'row')} and ${counted(rows.flat().length, 'number')}. Print it wide enough that no row wraps.`,
  );
}

/** "-4:3" stands for every period in that range but the reference. */
function readPeriods(text: string, reference: number, count: number): number[] {
  const [, first, last] = /^\s*(-?\d+)\s*(?::|to)\s*(-?\d+)\s*$/.exec(text.replace(/−/g, '-'))?.map(Number) ?? [];
  if (first === undefined) return numberLines(text, 'periods').flat();
  const all = Array.from({ length: Math.max(0, Math.min(last - first + 1, count + 2)) }, (_, step) => first + step);
  return all.length === count ? all : all.filter((period) => period !== reference);
}

export function readPasted(
  texts: { periods: string; estimates: string; covariance: string },
  reference: number,
): Pasted {
  const estimates = numberLines(texts.estimates, 'estimates').flat();
  const periods = readPeriods(texts.periods, reference, estimates.length);
  if (estimates.length < 2)
    throw new InputError('Give at least two estimates: one before the reference and one after.');
  if (periods.length !== estimates.length) {
    throw new InputError(
      `There are ${counted(estimates.length, 'estimate')} but ${counted(periods.length, 'period')}. Give one period for each.`,
    );
  }
  return { periods, estimates, covariance: readMatrix(texts.covariance, periods), reference };
}
