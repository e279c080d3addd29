import type { DecimalMark } from '../options';

const PLAIN = { '.': /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i, ',': /^[-+]?(\d+,?\d*|,\d+)(e[-+]?\d+)?$/i };
// Groups of three, or India's groups of two before the last three.
const GROUPED = {
  '.': /^[1-9]\d{0,2}(?:([, '’])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})(\.\d*)?$/,
  ',': /^[1-9]\d{0,2}([. '’])\d{3}(?:\1\d{3})*(,\d*)?$/,
};
const CURRENCY = /^[$€£¥₹] ?| ?[$€£¥₹]$/;

/** The sign and the rest, from -1, (1) or 1-. */
function splitSign(text: string): [number, string] {
  const match = /^\((.+)\)$|^- ?(.+)$|^(.+)-$/.exec(text);
  return match ? [-1, match[1] ?? match[2] ?? match[3]] : [1, text.replace(/^\+/, '')];
}

/** A number as people and spreadsheets write them, or NaN. A percentage is divided by 100. */
export function parseNumber(written: string, decimal: DecimalMark, thousands?: string): number {
  if (PLAIN[decimal].test(written)) return Number(written.replace(',', '.'));
  if (written.length > 60) return NaN;
  const [sign, signless] = splitSign(written.normalize('NFKC').replace(/[−–]/g, '-').replace(CURRENCY, ''));
  if (/^(inf|infinity|∞)$/i.test(signless)) return sign * Infinity;
  const percent = signless.endsWith('%');
  let digits = signless.replace(CURRENCY, '').replace(/ ?%$/, '');
  const grouped = GROUPED[decimal].exec(digits);
  if (grouped) {
    const separator = grouped[1] ?? ',';
    if (thousands !== undefined && separator !== thousands) return NaN;
    digits = digits.replaceAll(separator, '');
  }
  if (!PLAIN[decimal].test(digits) || /^[-+]/.test(digits)) return NaN;
  return sign * Number(digits.replace(',', '.') + (percent ? 'e-2' : ''));
}

/** The mark between thousands in a number written with this decimal mark. */
export const thousandsMark = (text: string, decimal: DecimalMark): string | undefined =>
  GROUPED[decimal].exec(text.normalize('NFKC').replace(/^\D+|\D+$/g, ''))?.[1];

/** How many cells can be read with only one decimal mark, and how many (1,234) give a different number with each. */
export interface MarkEvidence extends Record<DecimalMark, number> {
  unsure: number;
  example?: string;
}

export function markEvidence(texts: readonly string[], counts?: ArrayLike<number>): MarkEvidence {
  const evidence: MarkEvidence = { '.': 0, ',': 0, unsure: 0 };
  texts.forEach((text, place) => {
    const count = counts?.[place] ?? 1;
    if (count === 0 || !/[.,]\d/.test(text)) return;
    const [point, comma] = [!Number.isNaN(parseNumber(text, '.')), !Number.isNaN(parseNumber(text, ','))];
    if (point && comma) {
      evidence.unsure += count;
      evidence.example ??= text;
    } else if (point || comma) evidence[point ? '.' : ','] += count;
  });
  return evidence;
}
