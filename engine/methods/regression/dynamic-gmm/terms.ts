import { InputError } from '../../../contract/errors';
import { quoted, suggestion } from '../../../contract/wording';
import { ascendingSet, range } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { requireDistinct } from '../sample';
import type { Options } from './options';

/** One lag of a column, as a regressor. */
export interface Term {
  readonly name: string;
  readonly column: string;
  readonly lag: number;
  readonly exogenous: boolean;
}

/** A column whose lags are instruments. */
export interface LagSource {
  readonly column: string;
  readonly first: number;
  readonly last: number;
}

const REGRESSOR_ROLES = ['endogenous', 'predetermined', 'covariates'];

function requireKnown(option: string, given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(
      `The option ${quoted(option)} cannot be set for ${quoted(unknown)}. ${suggestion(unknown, known)}`,
    );
}

export function readTerms(data: Frame, { lags, covariateLags = {} }: Options): Term[] {
  requireDistinct(data, ['outcome', ...REGRESSOR_ROLES]);
  const columns = REGRESSOR_ROLES.flatMap((role) => data.names(role));
  requireKnown('covariateLags', covariateLags, columns);
  const term = (column: string, lag: number): Term => ({
    name: lag === 0 ? column : `L${lag}.${column}`,
    column,
    lag,
    exogenous: data.names('covariates').includes(column),
  });
  const lagsOf = (column: string): number[] =>
    Object.hasOwn(covariateLags, column) ? ascendingSet(covariateLags[column]) : [0];
  return [
    ...range(lags).map((lag) => term(data.name('outcome'), lag + 1)),
    ...columns.flatMap((column) => lagsOf(column).map((lag) => term(column, lag))),
  ];
}

export function readLagSources(data: Frame, { maxLag = Infinity, instrumentLags = {} }: Options): LagSource[] {
  const columns = ['outcome', 'endogenous', 'predetermined'].flatMap((role) => data.names(role));
  requireKnown('instrumentLags', instrumentLags, columns);
  return columns.map((column) => {
    const least = data.names('predetermined').includes(column) ? 1 : 2;
    if (!Object.hasOwn(instrumentLags, column)) return { column, first: least, last: maxLag };
    const [first, last] = instrumentLags[column];
    if (first < least) {
      throw new InputError(
        `The first instrument lag of ${quoted(column)} must be at least ${least}: lag ${first} is correlated with the differenced error. ` +
          'Raise it in "instrumentLags".',
      );
    }
    if (last < first)
      throw new InputError(
        `In "instrumentLags", the last lag of ${quoted(column)} (${last}) is below its first (${first}).`,
      );
    return { column, first, last };
  });
}
