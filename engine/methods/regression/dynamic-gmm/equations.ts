import { InputError } from '../../../contract/errors';
import { counted } from '../../../contract/wording';
import { requireRoom } from '../../../inference/linear/fit';
import { orderedCholesky } from '../../../numerics/cholesky';
import { type Matrix, matrix, toColumns } from '../../../numerics/matrix';
import { type Columns, gramOfColumns } from '../../../numerics/products';
import { ones, range } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { type Panel, wide } from '../../../panel/panel-index';
import type { Options } from './options';
import type { Term } from './terms';

// The stacked rows are held period by period, as columns over the units with zeros where a unit has no row.
// A period touches few regressors and instruments, so every product is a small dense one.

/** Some columns of a wider matrix: `values[i]` is column `places[i]`. */
export interface SparseColumns {
  readonly places: readonly number[];
  readonly values: Columns;
}

/** One period's differenced rows, or its level rows. */
export interface Equation {
  readonly period: number;
  readonly inLevels: boolean;
  /** 1 for each unit that has the row. */
  readonly present: Float64Array;
  readonly outcome: Float64Array;
  readonly regressors: SparseColumns;
}

/** A column's values over the units in one period; NaN where missing, and undefined outside the sample. */
export type Series = (column: string, period: number) => Float64Array | undefined;

export function seriesOf(data: Frame, panel: Panel): Series {
  const known = new Map<string, Float64Array[]>();
  return (column, period) => {
    if (!known.has(column)) known.set(column, toColumns(wide(panel, data.numbersIn(column))));
    return known.get(column)![period];
  };
}

/** `values`, less `before` if given, in the rows that are present; zero elsewhere and where either is missing. */
export function inRows(present: Float64Array, values: Float64Array, before?: Float64Array): Float64Array {
  const column = new Float64Array(present.length);
  for (let unit = 0; unit < column.length; unit++) {
    if (present[unit]) column[unit] = (before ? values[unit] - before[unit] : values[unit]) || 0;
  }
  return column;
}

/** target[rows, columns] += scale x block */
export function addBlock(
  target: Matrix,
  rows: readonly number[],
  columns: readonly number[],
  block: Matrix,
  scale = 1,
): void {
  for (let i = 0; i < rows.length; i++) {
    for (let j = 0; j < columns.length; j++)
      target.data[rows[i] * target.cols + columns[j]] += scale * block.data[i * block.cols + j];
  }
}

/** The columns at `kept`, numbered anew. */
export function keeping({ places, values }: SparseColumns, kept: readonly number[]): SparseColumns {
  const left = [...places.keys()].filter((i) => kept.includes(places[i]));
  return { places: left.map((i) => kept.indexOf(places[i])), values: left.map((i) => values[i]) };
}

export interface Stacked {
  readonly equations: readonly Equation[];
  /** So many leading regressors are period dummies or the intercept. */
  readonly constants: number;
  /** The regressors after those. */
  readonly terms: readonly Term[];
  /** The complete rows in levels, whichever the estimator. */
  readonly levels: readonly Equation[];
}

function completeUnits(
  series: Series,
  needed: readonly Pick<Term, 'column' | 'lag'>[],
  period: number,
  units: number,
): Float64Array {
  const complete = ones(units);
  for (const { column, lag } of needed) {
    const values = series(column, period - lag);
    for (let unit = 0; unit < units; unit++) if (!values || Number.isNaN(values[unit])) complete[unit] = 0;
  }
  return complete;
}

/** The equations with the terms as their only regressors. */
function plainEquations(series: Series, outcome: string, terms: readonly Term[], { unit, time }: Panel): Equation[] {
  const needed = [{ column: outcome, lag: 0 }, ...terms];
  const complete = range(time.count).map((period) => completeUnits(series, needed, period, unit.count));
  return [false, true].flatMap((inLevels) =>
    range(time.count).flatMap((period) => {
      const present = inLevels
        ? complete[period]
        : complete[period].map((flag, code) => (period > 0 ? flag * complete[period - 1][code] : 0));
      if (!present.includes(1)) return [];
      const [response, ...values] = needed.map(({ column, lag }) =>
        inRows(present, series(column, period - lag)!, inLevels ? undefined : series(column, period - lag - 1)),
      );
      return [{ period, inLevels, present, outcome: response, regressors: { places: range(terms.length), values } }];
    }),
  );
}

/** The period dummies or the intercept, as they enter one equation. */
function constantsIn(
  { period, inLevels, present }: Equation,
  dummies: readonly number[],
  { estimator, timeEffects }: Options,
): SparseColumns {
  if (!timeEffects) return inLevels ? { places: [0], values: [present] } : { places: [], values: [] };
  if (inLevels || estimator === 'difference') return { places: [dummies.indexOf(period)], values: [present] };
  return {
    places: [dummies.indexOf(period - 1), dummies.indexOf(period)],
    values: [present.map((flag) => -flag), present],
  };
}

/** The stacked system, without the terms that are collinear in it. */
export function stack(
  series: Series,
  outcome: string,
  terms: readonly Term[],
  panel: Panel,
  options: Options,
): Stacked {
  requireRoom(panel.unit.count, 3 * panel.time.count * (terms.length + 3), 'Use fewer periods or regressors.');
  const system = options.estimator === 'system';
  const plain = plainEquations(series, outcome, terms, panel);
  if (plain.every(({ inLevels }) => inLevels)) {
    const span = Math.max(...terms.map(({ lag }) => lag)) + 2;
    throw new InputError(
      `There is no differenced equation: no unit has all its values in ${counted(span, 'adjacent period')}. Use fewer lags, or more periods.`,
    );
  }
  const dummies = plain.filter(({ inLevels }) => inLevels === system).map(({ period }) => period);
  const constants = options.timeEffects ? dummies.length : Number(system);
  const equations = plain
    .filter(({ inLevels }) => system || !inLevels)
    .map((equation) => {
      const { places, values } = constantsIn(equation, dummies, options);
      const own = equation.regressors;
      return {
        ...equation,
        regressors: {
          places: [...places, ...own.places.map((place) => constants + place)],
          values: [...values, ...own.values],
        },
      };
    });
  const gram = matrix(constants + terms.length, constants + terms.length);
  for (const {
    regressors: { places, values },
  } of equations)
    addBlock(gram, places, places, gramOfColumns(values));
  const { kept } = orderedCholesky(gram, 1e-12);
  const keptTerms = kept.slice(constants).map((place) => place - constants);
  return {
    equations: equations.map((equation) => ({ ...equation, regressors: keeping(equation.regressors, kept) })),
    constants,
    terms: keptTerms.map((place) => terms[place]),
    levels: plain
      .filter(({ inLevels }) => inLevels)
      .map((equation) => ({ ...equation, regressors: keeping(equation.regressors, keptTerms) })),
  };
}
