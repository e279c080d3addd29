import { InputError } from '../../../contract/errors';
import { requireRoom } from '../../../inference/linear/fit';
import { forwardSolveMatrix, orderedCholesky } from '../../../numerics/cholesky';
import { identity, type Matrix, matrix, transpose } from '../../../numerics/matrix';
import { crossOfColumns, gramOfColumns } from '../../../numerics/products';
import { addBlock, type Equation, inRows, keeping, type Series, type SparseColumns, type Stacked } from './equations';
import type { Options } from './options';
import type { LagSource } from './terms';

const MOST_INSTRUMENTS = 2000;

export interface Instrument {
  /** The data column behind it; absent for a period dummy or the intercept. */
  readonly column?: string;
  /** For a lagged level in the differenced rows. */
  readonly lag?: number;
  /** A lagged difference in the level rows. */
  readonly forLevels?: boolean;
}

export interface Instruments {
  readonly list: readonly Instrument[];
  /** For each equation. */
  readonly blocks: readonly SparseColumns[];
  /** R such that R'R is the first step's weight matrix. */
  readonly firstWeight: Matrix;
}

/** An instrument's values in an equation; undefined where it is zero. */
type Values = (equation: Equation) => Float64Array | undefined;

function* ownInstruments(
  { constants, terms }: Stacked,
  { estimator, exogenousMoments }: Options,
): Generator<[Instrument, Values]> {
  const system = estimator === 'system';
  const regressor =
    (place: number, inLevels?: boolean): Values =>
    ({ regressors, ...equation }) =>
      inLevels === undefined || equation.inLevels === inLevels
        ? regressors.values[regressors.places.indexOf(place)]
        : undefined;
  for (let place = 0; place < constants; place++) yield [{}, regressor(place, system)];
  for (const [place, { column, exogenous }] of terms.entries()) {
    if (!exogenous) continue;
    for (const part of system && exogenousMoments === 'separate' ? [false, true] : [undefined])
      yield [{ column }, regressor(constants + place, part)];
  }
}

function* lagInstruments(
  { column, first, last }: LagSource,
  { equations }: Stacked,
  series: Series,
  collapse: boolean,
): Generator<[Instrument, Values]> {
  for (const inLevels of [false, true]) {
    const own = equations.filter((equation) => equation.inLevels === inLevels);
    for (const group of collapse && own.length > 0 ? [own] : own.map((equation) => [equation])) {
      const deepest = inLevels ? first : Math.min(last, group.at(-1)!.period);
      for (let lag = first; lag <= deepest; lag++) {
        const values: Values = (equation) => {
          const lagged = group.includes(equation) ? series(column, equation.period - lag) : undefined;
          if (!lagged) return undefined;
          return inLevels
            ? inRows(equation.present, series(column, equation.period - lag + 1)!, lagged)
            : inRows(equation.present, lagged);
        };
        yield [inLevels ? { column, forLevels: true } : { column, lag }, values];
      }
    }
  }
}

/** The covariance of two equations' errors, when those in levels are independent with variance one. */
function errorCovariance(a: Equation, b: Equation): number {
  const loadings = ({ period, inLevels }: Equation, at: number): number =>
    Number(at === period) - Number(!inLevels && at === period - 1);
  return loadings(a, a.period) * loadings(b, a.period) + loadings(a, a.period - 1) * loadings(b, a.period - 1);
}

/** The sum over units of Z'HZ. */
function firstStepMoments(equations: readonly Equation[], blocks: readonly SparseColumns[], size: number): Matrix {
  const total = matrix(size, size);
  blocks.forEach(({ places, values }, a) => {
    addBlock(total, places, places, gramOfColumns(values), errorCovariance(equations[a], equations[a]));
    for (let b = 0; b < a; b++) {
      const covariance = errorCovariance(equations[a], equations[b]);
      if (covariance === 0) continue;
      const cross = crossOfColumns(values, blocks[b].values);
      addBlock(total, places, blocks[b].places, cross, covariance);
      addBlock(total, blocks[b].places, places, transpose(cross), covariance);
    }
  });
  return total;
}

const tooMany = (): InputError =>
  new InputError(
    `There would be more than ${MOST_INSTRUMENTS} instruments. Switch on "collapse", or limit their depth with "maxLag".`,
    [{ label: 'Collapse the instruments', patch: { options: { collapse: true } } }],
  );

/** The instruments, without those that are zero or follow from earlier ones. */
export function buildInstruments(
  stacked: Stacked,
  sources: readonly LagSource[],
  series: Series,
  options: Options,
): Instruments {
  const { equations } = stacked;
  const list: Instrument[] = [];
  const blocks = equations.map(() => ({ places: [] as number[], values: [] as Float64Array[] }));
  let held = 0;
  for (const candidates of [
    ownInstruments(stacked, options),
    ...sources.map((source) => lagInstruments(source, stacked, series, options.collapse)),
  ]) {
    for (const [instrument, valuesIn] of candidates) {
      const before = held;
      equations.forEach((equation, e) => {
        const values = valuesIn(equation);
        if (!values?.some((value) => value !== 0)) return;
        blocks[e].places.push(list.length);
        blocks[e].values.push(values);
        held++;
      });
      if (held > before && list.push(instrument) > MOST_INSTRUMENTS) throw tooMany();
      requireRoom(
        equations[0].present.length,
        held + list.length,
        'Limit the instruments with "maxLag" or "collapse".',
      );
    }
  }
  const factor = orderedCholesky(firstStepMoments(equations, blocks, list.length), 1e-12);
  return {
    list: factor.kept.map((place) => list[place]),
    blocks: blocks.map((block) => keeping(block, factor.kept)),
    firstWeight: forwardSolveMatrix(factor, identity(factor.kept.length)),
  };
}
