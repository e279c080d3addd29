import { type CellOutcome, choicesAt, type Point } from '../../../engine/contract/grid';
import { counted, percent, quoted, rounded } from '../../../engine/contract/wording';
import type { ChoiceLine, NamedDimension } from './choices';

/** One cell as the screen needs it: the chosen term's estimate, or why there is none. Null has not run yet. */
export type CellView =
  | (Partial<Point> & {
      readonly error?: string;
      readonly sign?: number;
      readonly observations?: number;
      readonly warnings?: number;
    })
  | null;

/** `sign` is 1 or -1 for an estimate that is significant at the cell's own level, and otherwise 0. */
export function viewOf(outcome: CellOutcome | undefined, term: string): CellView {
  if (!outcome) return null;
  const found = outcome.estimates?.find((row) => row.term === term);
  if (!found)
    return {
      error:
        outcome.error ?? (term ? `It has no estimate of ${quoted(term)}.` : 'It reports no effect or coefficient.'),
    };
  const { term: _term, ...point } = found;
  const significant =
    point.p === undefined ? point.lower! > 0 || point.upper! < 0 : point.p < 1 - (outcome.level ?? 0.95);
  return {
    ...point,
    sign: significant ? Math.sign(point.estimate) : 0,
    observations: outcome.observations,
    warnings: outcome.warnings?.length,
  };
}

export interface CurvePoint extends Point {
  readonly index: number;
  readonly sign: number;
  readonly choices: readonly number[];
}

/** The cells that have an estimate, from the lowest to the highest. */
export const curveOf = (cells: readonly CellView[], dimensions: readonly NamedDimension[]): CurvePoint[] =>
  cells
    .flatMap((cell, index) =>
      cell?.estimate === undefined
        ? []
        : [{ ...cell, estimate: cell.estimate, sign: cell.sign ?? 0, index, choices: choicesAt(dimensions, index) }],
    )
    .sort((a, b) => a.estimate - b.estimate || a.index - b.index);

export const isOn = (line: ChoiceLine, point: CurvePoint): boolean => line.holds[point.choices[line.dimension]];

export interface Summary {
  readonly count: number;
  readonly median: number;
  /** The shares that are significantly positive and negative. */
  readonly positive: number;
  readonly negative: number;
}

/** `points` are in order and not empty. */
export function summaryOf(points: readonly CurvePoint[]): Summary {
  const count = points.length;
  const share = (sign: number): number => points.filter((point) => point.sign === sign).length / count;
  return {
    count,
    median: (points[(count - 1) >> 1].estimate + points[count >> 1].estimate) / 2,
    positive: share(1),
    negative: share(-1),
  };
}

/** For each dimension, the share of the estimates' variance that lies between its values; the largest first. */
export function varianceShares(
  points: readonly CurvePoint[],
  dimensions: readonly NamedDimension[],
): { label: string; share: number }[] {
  const centre = points.reduce((total, { estimate }) => total + estimate, 0) / points.length;
  const squares = points.reduce((total, { estimate }) => total + (estimate - centre) ** 2, 0);
  if (!(Math.sqrt(squares / points.length) > 1e-12 * Math.abs(centre))) return [];
  return dimensions
    .flatMap(({ label, values }, place) => {
      const [sums, counts] = [new Float64Array(values.length), new Float64Array(values.length)];
      for (const { choices, estimate } of points) {
        sums[choices[place]] += estimate - centre;
        counts[choices[place]]++;
      }
      const between = sums.reduce((total, sum, value) => total + (counts[value] && sum ** 2 / counts[value]), 0);
      return values.length > 1 ? [{ label, share: between / squares }] : [];
    })
    .sort((a, b) => b.share - a.share);
}

export function describeCurve(
  points: readonly CurvePoint[],
  dimensions: readonly NamedDimension[],
): { headline: string; details: string[] } {
  const { count, median, positive, negative } = summaryOf(points);
  const shares = varianceShares(points, dimensions);
  const varies = (key: string): boolean =>
    dimensions.some((dimension) => dimension.key === key && dimension.values.length > 1);
  const details = [
    `${percent(positive)} are significantly positive and ${percent(negative)} significantly negative.`,
    shares.length > 1 &&
      `Of the choices, ${quoted(shares[0].label)} moves the estimate most: it accounts for ${percent(shares[0].share)} of the variance.`,
    varies('columns.outcome') && 'The outcomes may be on different scales, so compare signs before sizes.',
    varies('method') && 'Methods may average over different units and periods.',
  ];
  return {
    headline: `Across ${counted(count, 'specification')}, the median estimate is ${rounded(median)}, in a range from ${rounded(points[0].estimate)} to ${rounded(points[count - 1].estimate)}.`,
    details: details.filter((text) => text !== false),
  };
}
