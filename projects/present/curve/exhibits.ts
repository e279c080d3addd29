import type { Figure, Mark } from '../../../engine/contract/figure';
import type { JointTest } from '../../../engine/contract/grid';
import { counted } from '../../../engine/contract/wording';
import { rowsTable } from '../result-tables';
import type { TableModel } from '../table';
import { choiceLines, type NamedDimension } from './choices';
import { type CellView, type CurvePoint, isOn, summaryOf, varianceShares } from './curve';

export const signStyles = [
  { sign: -1, name: 'Significantly negative', tone: 'contrast' },
  { sign: 0, name: 'Not significant', tone: 'muted' },
  { sign: 1, name: 'Significantly positive', tone: 'accent' },
] as const;

/** Past this many, separate intervals would merge into a blot and bloat the file, so they are drawn as one band. */
const MOST_INTERVALS = 300;

/** The curve and its panel of choices, for a paper. */
export function curveFigures(
  points: readonly CurvePoint[],
  dimensions: readonly NamedDimension[],
  term: string,
): Figure[] {
  const ranked = points.map((point, place) => ({ ...point, rank: place + 1 }));
  type Ranked = typeof ranked;
  const ends = (own: Ranked): { x: number[]; lower: (number | null)[]; upper: (number | null)[] } => ({
    x: own.map(({ rank }) => rank),
    lower: own.map(({ lower }) => lower ?? null),
    upper: own.map(({ upper }) => upper ?? null),
  });
  const bySign = (
    mark: (own: Ranked, style: { name: string; tone: (typeof signStyles)[number]['tone'] }) => Mark,
  ): Mark[] =>
    signStyles.flatMap(({ sign, ...style }) =>
      ranked.some((point) => point.sign === sign)
        ? [
            mark(
              ranked.filter((point) => point.sign === sign),
              style,
            ),
          ]
        : [],
    );
  const many = points.length > MOST_INTERVALS;
  const lines = choiceLines(dimensions);
  const x = { label: 'Specifications, from the lowest estimate to the highest' };
  const curve: Figure = {
    id: 'curve',
    title: 'Specification curve',
    x,
    y: { label: term },
    marks: [
      { kind: 'rule', y: 0 },
      ...(many ? [{ kind: 'band', tone: 'muted', ...ends(ranked) } as const] : []),
      ...bySign((own, style) => ({
        kind: many ? 'points' : 'intervals',
        ...style,
        ...ends(own),
        y: own.map(({ estimate }) => estimate),
      })),
    ],
  };
  const choices: Figure = {
    id: 'choices',
    title: 'The choices behind each specification',
    x,
    y: { label: '', categories: lines.map((line) => `${dimensions[line.dimension].label}: ${line.label}`) },
    marks: bySign((own, style) => {
      const dots = lines.flatMap((line, y) =>
        own.filter((point) => isOn(line, point)).map(({ rank }) => ({ rank, y })),
      );
      return { kind: 'points', ...style, x: dots.map(({ rank }) => rank), y: dots.map(({ y }) => y) };
    }),
  };
  return lines.length ? [curve, choices] : [curve];
}

export function choiceTable(points: readonly CurvePoint[], dimensions: readonly NamedDimension[]): TableModel {
  const rows = choiceLines(dimensions).flatMap((line, place) => {
    const own = points.filter((point) => isOn(line, point));
    if (own.length === 0) return [];
    const { count, median, positive, negative } = summaryOf(own);
    return [
      {
        term: String(place),
        label: `${dimensions[line.dimension].label}: ${line.label}`,
        rows: count,
        median,
        negative: 100 * negative,
        positive: 100 * positive,
      },
    ];
  });
  const fields = {
    rows: 'Specifications',
    median: 'Median',
    negative: 'Significant, below 0 (%)',
    positive: 'Significant, above 0 (%)',
  };
  return rowsTable({ id: 'by-choice', title: 'Estimates by choice', term: 'Choice', level: 0.95, fields }, rows);
}

export const varianceTable = (points: readonly CurvePoint[], dimensions: readonly NamedDimension[]): TableModel =>
  rowsTable(
    {
      id: 'variance',
      title: 'What moves the estimate',
      term: 'Choice',
      level: 0.95,
      fields: { share: 'Share of variance (%)' },
      note: 'The rest comes from choices acting together.',
    },
    varianceShares(points, dimensions).map(({ label, share }) => ({
      term: label,
      share: Math.round(1000 * share) / 10,
    })),
  );

export const jointTestTable = ({ tests, draws, by, specifications }: JointTest): TableModel =>
  rowsTable(
    {
      id: 'joint-test',
      title: 'Joint test',
      term: 'Summary of the curve',
      level: 0.95,
      note:
        `From ${counted(draws, 'random swap')} of treatment histories by ${by}, each rerun on ${counted(specifications, 'specification')}. ` +
        'The null is no effect on anyone, with treatment as good as randomly assigned. Tests are two-sided.',
    },
    tests.map((test) => ({
      ...test,
      label: { median: 'Median estimate', share: 'Share significant with one sign', meanZ: 'Mean z-score' }[test.term],
    })),
  );

/** One row a cell, in the order given. */
export function cellTable(
  points: readonly CurvePoint[],
  cells: readonly CellView[],
  dimensions: readonly NamedDimension[],
  level: number,
): TableModel {
  const fields = Object.fromEntries(dimensions.map(({ label }, place) => [`choice${place}`, label]));
  const rows = points.map(({ index, choices, estimate, se, p, lower, upper }) => ({
    term: String(index + 1),
    ...Object.fromEntries(choices.map((choice, place) => [`choice${place}`, dimensions[place].valueLabels[choice]])),
    estimate,
    se,
    p,
    lower,
    upper,
    observations: cells[index]?.observations,
    warnings: cells[index]?.warnings,
  }));
  return rowsTable(
    {
      id: 'specifications',
      title: 'Every specification',
      term: 'No.',
      level,
      fields: { ...fields, warnings: 'Warnings' },
    },
    rows,
  );
}
