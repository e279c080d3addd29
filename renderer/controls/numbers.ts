import type { Bounds } from '../../engine/contract/options';

/** NaN for anything but a plain number. A comma is never taken for a decimal mark or a thousands mark. */
export const parseNumber = (text: string): number =>
  /^[-+−]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim()) ? Number(text.replace('−', '-')) : NaN;

export const tidy = (value: number): number => Number(value.toPrecision(12));

const MOST_IN_A_RANGE = 10_000;

/** Numbers apart by commas, spaces or lines; `1:5` and `0.1:0.1:0.9` are ranges. What is no number comes out as NaN. */
export function parseNumbers(text: string): number[] {
  // In "0,5 0,7" the commas may be decimal marks.
  if (/\d,\d/.test(text) && /\d[\s;]+[-−]?\d/.test(text)) return [NaN];
  return text
    .split(/[\s,;[\]()]+/)
    .filter(Boolean)
    .flatMap((word) => {
      const parts = word.split(':').map(parseNumber);
      if (parts.length === 1) return parts;
      const [from, step, to] = parts.length === 2 ? [parts[0], 1, parts[1]] : parts;
      const count = Math.floor(tidy((to - from) / step)) + 1;
      if (parts.length > 3 || !(count >= 1 && count <= MOST_IN_A_RANGE)) return NaN;
      return Array.from({ length: count }, (_, place) => Number((from + place * step).toFixed(12)));
    });
}

/** The next value up or down, in steps of the last digit shown; the same one at a bound. */
export function stepped(value: number, direction: number, bounds: Bounds): number {
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = bounds;
  const [digits, exponent = '0'] = String(value).split('e');
  const next = tidy(value + direction * 10 ** (Number(exponent) - (digits.split('.')[1]?.length ?? 0)));
  return next >= min && next <= max && next > above && next < below ? next : value;
}
