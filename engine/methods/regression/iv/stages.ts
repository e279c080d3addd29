import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import { projectOut, scaledToMeanOne } from '../../../inference/linear/fit';
import {
  collinearityFloor,
  type IndependentColumns,
  independentColumns,
} from '../../../inference/linear/independent-columns';
import type { Columns } from '../../../numerics/products';
import { type Absorber, createAbsorber } from '../../../panel/absorb';
import { joinRegressors, type Regressors } from '../../../panel/frame';
import { interceptFor, keptNames, type Sample } from '../sample';

/** A column after the fixed effects are removed, and after the covariates are too. */
export interface Variable {
  readonly name: string;
  readonly absorbed: Float64Array;
  readonly partialled: Float64Array;
  /** A sum of squares at or below this counts as none of it left. */
  readonly floor: number;
}

/** Every column absorbed once, for all the stages to share. */
export interface Stages {
  readonly absorber: Absorber;
  readonly weights?: Float64Array;
  readonly outcome: Variable;
  readonly endogenous: readonly Variable[];
  /** The covariates kept, with any intercept, after the fixed effects are removed. */
  readonly covariates: Regressors;
  readonly askedCovariates: readonly string[];
  readonly instrumentNames: readonly string[];
  readonly instruments: IndependentColumns;
}

export const partialledColumns = (variables: readonly Variable[]): Columns =>
  variables.map(({ partialled }) => partialled);

export const independentVariables = (variables: readonly Variable[], weights?: Float64Array): IndependentColumns =>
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
  const absorbed = given.columns.map(absorber.residualize);
  const exogenous = independentColumns(
    absorbed,
    given.columns.map((values) => collinearityFloor(values, weights)),
    weights,
  );
  const covariates = {
    names: keptNames(given.names, exogenous.kept, notes),
    columns: exogenous.kept.map((place) => absorbed[place]),
  };

  // An instrument is needed only in its partialled form, so that is written over the other.
  const variable = (name: string, values: Float64Array, overwrite = false): Variable => {
    const own = absorber.residualize(values);
    const partialled = exogenous.kept.length
      ? projectOut(own, exogenous, weights, overwrite ? own : undefined).residuals
      : own;
    return { name, absorbed: own, partialled, floor: collinearityFloor(values, weights) };
  };
  const endogenous = data.names('endogenous').map((name) => variable(name, data.numbersIn(name)));
  const { kept } = independentVariables(endogenous, weights);
  const lost = endogenous.find((_, place) => !kept.includes(place));
  if (lost) {
    throw new InputError(
      `The endogenous regressor ${quoted(lost.name)} is absorbed by the fixed effects, the covariates or the other endogenous ` +
        'regressors, so its effect cannot be estimated. Remove it, or what absorbs it.',
    );
  }

  const { names, columns } = data.regressors('instruments');
  const instruments = independentVariables(
    names.map((name, place) => variable(name, columns[place], true)),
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
    covariates,
    askedCovariates: given.names,
    instrumentNames: keptNames(names, instruments.kept, notes, why),
    instruments,
  };
}
