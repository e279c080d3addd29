import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import { projectOut, scaledToMeanOne } from '../../../inference/linear/fit';
import {
  collinearityFloor,
  floorOf,
  type IndependentColumns,
  independentColumns,
  slopesOf,
  squaresOf,
} from '../../../inference/linear/independent-columns';
import type { Columns } from '../../../numerics/products';
import { type Absorber, createAbsorber } from '../../../panel/absorb';
import { joinRegressors } from '../../../panel/frame';
import { interceptFor, keptNames, type Sample } from '../sample';

/** A column after the fixed effects and the covariates are removed. */
export interface Variable {
  readonly name: string;
  readonly partialled: Float64Array;
  /** Its slopes on the covariates. */
  readonly slopes: Float64Array;
  /** The sum of squares of the column as given, about its mean. */
  readonly total: number;
  /** A sum of squares at or below this counts as none of it left. */
  readonly floor: number;
}

/** Every column absorbed once, for all the stages to share. */
export interface Stages {
  readonly absorber: Absorber;
  readonly weights?: Float64Array;
  readonly outcome: Variable;
  readonly endogenous: readonly Variable[];
  /** The endogenous regressors as a design. */
  readonly regressors: IndependentColumns;
  /** The covariates kept, with any intercept, after the fixed effects are removed. */
  readonly covariates: IndependentColumns;
  readonly covariateNames: readonly string[];
  readonly askedCovariates: readonly string[];
  readonly instrumentNames: readonly string[];
  readonly instruments: IndependentColumns;
}

export const partialledColumns = (variables: readonly Variable[]): Columns =>
  variables.map(({ partialled }) => partialled);

const independentVariables = (variables: readonly Variable[], weights?: Float64Array): IndependentColumns =>
  independentColumns(
    partialledColumns(variables),
    variables.map(({ floor }) => floor),
    weights,
  );

export function partialOut(sample: Sample, notes: Notes): Stages {
  const { data, factors } = sample;
  const weights = sample.weights && scaledToMeanOne(sample.weights);
  const absorber = createAbsorber({ rows: data.rows, factors, weights });
  const given = joinRegressors(interceptFor(sample), data.regressors('covariates'));
  const covariates = independentColumns(
    given.columns.map(absorber.residualize),
    given.columns.map((values) => collinearityFloor(values, weights)),
    weights,
  );
  const covariateNames = keptNames(given.names, covariates.kept, notes);

  const variable = (name: string, values: Float64Array): Variable => {
    const partialled = absorber.residualize(values);
    const slopes = covariates.kept.length
      ? slopesOf(covariates, projectOut(partialled, covariates, weights, partialled).coordinates)
      : new Float64Array();
    const squares = squaresOf(values, weights);
    return { name, partialled, slopes, total: squares.centred, floor: floorOf(squares) };
  };
  const endogenous = data.names('endogenous').map((name) => variable(name, data.numbersIn(name)));
  const regressors = independentVariables(endogenous, weights);
  const lost = endogenous.find((_, place) => !regressors.kept.includes(place));
  if (lost) {
    throw new InputError(
      `The endogenous regressor ${quoted(lost.name)} is absorbed by the fixed effects, the covariates or the other endogenous ` +
        'regressors, so its effect cannot be estimated. Remove it, or what absorbs it.',
    );
  }

  const { names, columns } = data.regressors('instruments');
  const instruments = independentVariables(
    names.map((name, place) => variable(name, columns[place])),
    weights,
  );
  const why = 'collinear with the fixed effects, the covariates or earlier instruments';
  if (instruments.kept.length < endogenous.length) {
    const dropped = names.filter((_, place) => !instruments.kept.includes(place)).map(quoted);
    throw new InputError(
      `The model has ${counted(endogenous.length, 'endogenous regressor')} but ${counted(instruments.kept.length, 'instrument')}` +
        `${dropped.length ? ` once ${listed(dropped)} is left out as ${why}` : ''}. It needs at least one instrument for each: add more.`,
    );
  }
  return {
    absorber,
    weights,
    outcome: variable(data.name('outcome'), data.numbers('outcome')),
    endogenous,
    regressors,
    covariates,
    covariateNames,
    askedCovariates: given.names,
    instrumentNames: keptNames(names, instruments.kept, notes, why),
    instruments,
  };
}
