import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import { columnOf, fromColumns, type Matrix, rowOf, submatrix } from '../../../numerics/matrix';
import type { Columns } from '../../../numerics/products';
import { gather } from '../../../numerics/vector';
import { treatmentRole, unitCohorts } from '../../../panel/adoption';
import { groupRows, rankValues } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { wide } from '../../../panel/panel-index';
import { type Clusters, clustersOf } from '../cells/clusters';
import { completePanel, startIndexes } from '../complete-panel';

/** Matrices are units by periods, with the units ordered by group: the never treated, then each cohort. */
export interface FactorPanel {
  readonly y: Matrix;
  readonly x: readonly Matrix[];
  readonly proxies: readonly Matrix[];
  /** One value a unit. */
  readonly trends: Columns;
  readonly instruments: Columns;
  /** Periods by factors. */
  readonly known: Matrix;
  readonly names: Readonly<Record<'covariates' | 'trendCovariates' | 'instruments', readonly string[]>>;
  /** Group g holds the units from `groupStarts[g]` up to `groupStarts[g + 1]`. */
  readonly groupStarts: Int32Array;
  /** Each group's first treated period as an index, and its periods free of anticipation; for the never treated, all. */
  readonly starts: readonly number[];
  readonly clean: readonly number[];
  /** T0: the periods in which nobody is affected. */
  readonly prePeriods: number;
}

export const groupSize = ({ groupStarts }: FactorPanel, group: number): number =>
  groupStarts[group + 1] - groupStarts[group];

export function readPanel(data: Frame, anticipation: number, notes: Notes): { panel: FactorPanel; clusters: Clusters } {
  const index = completePanel(data);
  const { unit, time } = index;
  const startOfUnit = startIndexes(unitCohorts(data), index);
  const early = [...startOfUnit.keys()].filter(
    (code) => startOfUnit[code] <= anticipation && startOfUnit[code] < time.count,
  );
  if (early.length) {
    throw new InputError(
      `There is no period before treatment${anticipation ? ' and its anticipation' : ''} for ${counted(early.length, 'unit')} ` +
        `treated from the first period, such as ${quoted(unit.display(early[0]))}. Drop them.`,
      [
        {
          label: `Drop ${counted(early.length, 'unit')}`,
          patch: { sample: { excludeUnits: early.map((code) => unit.labels[code]) } },
        },
      ],
    );
  }
  const { codes, distinct } = rankValues(
    Float64Array.from(startOfUnit, (start) => (start === time.count ? -1 : start)),
  );
  if (distinct[0] !== -1 || distinct.length < 2) {
    const lacking = distinct[0] === -1 ? 'treated' : 'never-treated';
    throw new InputError(
      `By ${quoted(data.name(treatmentRole(data)))} there is no ${lacking} unit, and this method needs both kinds. Check that column.`,
    );
  }
  const { starts: groupStarts, rows: order } = groupRows(codes, distinct.length);
  const grid = (values: ArrayLike<number>): Matrix => submatrix(wide(index, values), order);
  const [covariates, trendCovariates, instruments] = ['covariates', 'trendCovariates', 'instruments'].map((role) =>
    data.regressors(role),
  );
  const firstValues = ({ names, columns }: typeof covariates): Columns => {
    const grids = columns.map(grid);
    const varying = names.filter((_, place) =>
      grids[place].data.some((value, cell) => value !== grids[place].data[cell - (cell % time.count)]),
    );
    if (varying.length) notes.warn(`Used the first period's ${listed(varying.map(quoted))}, which changed over time.`);
    return grids.map((values) => columnOf(values, 0));
  };
  const known = data.names('factors').map((name) => {
    const values = grid(data.numbersIn(name));
    if (values.data.every((value, cell) => value === values.data[cell % time.count])) return rowOf(values, 0);
    throw new InputError(
      `The known factor ${quoted(name)} differs across units. It must be one series, the same for all.`,
    );
  });
  const starts = Array.from(distinct, (start) => (start < 0 ? time.count : start));
  const clean = starts.map((start, group) => (group === 0 ? start : start - anticipation));
  const rowOfUnit = new Int32Array(unit.count);
  unit.codes.forEach((code, row) => (rowOfUnit[code] = row));
  return {
    panel: {
      y: grid(data.numbers('outcome')),
      x: covariates.columns.map(grid),
      proxies: data.names('proxies').map((name) => grid(data.numbersIn(name))),
      trends: firstValues(trendCovariates),
      instruments: firstValues(instruments),
      known: fromColumns(known, time.count),
      names: { covariates: covariates.names, trendCovariates: trendCovariates.names, instruments: instruments.names },
      groupStarts,
      starts,
      clean,
      prePeriods: clean[1],
    },
    clusters: clustersOf(
      data,
      order.map((code) => rowOfUnit[code]),
      true,
    ),
  };
}

/** The panel of the given units, which may repeat and must be in ascending order. A group may come out empty. */
export function withUnits(panel: FactorPanel, units: Int32Array): FactorPanel {
  const rowsOf = (values: Matrix): Matrix => submatrix(values, units);
  return {
    ...panel,
    y: rowsOf(panel.y),
    x: panel.x.map(rowsOf),
    proxies: panel.proxies.map(rowsOf),
    trends: panel.trends.map((column) => gather(column, units)),
    instruments: panel.instruments.map((column) => gather(column, units)),
    groupStarts: panel.groupStarts.map((first) => units.findLastIndex((unit) => unit < first) + 1),
  };
}
