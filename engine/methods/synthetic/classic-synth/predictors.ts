import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import { type Matrix, rowOf } from '../../../numerics/matrix';
import { ascendingSet, extent, gather, mean, median, range } from '../../../numerics/vector';
import { wide } from '../../../panel/panel-index';
import { positionOf } from '../design';
import type { Study } from '../treated';
import type { Options, PeriodSet } from './options';

export interface Predictor {
  readonly name: string;
  /** Units by periods, with empty cells. */
  readonly values: Matrix;
  readonly periods: readonly number[];
  readonly summary: Options['summary'];
  readonly isOutcome: boolean;
}

const summaries = {
  mean,
  median,
  min: (values: Float64Array): number => extent(values)[0],
  max: (values: Float64Array): number => extent(values)[1],
};

const cellsOf = ({ values, periods }: Predictor, unit: number): Float64Array =>
  gather(rowOf(values, unit), periods).filter((value) => !Number.isNaN(value));

/** NaN when the unit has no value in the predictor's periods. */
export function summarise(predictor: Predictor, unit: number): number {
  const cells = cellsOf(predictor, unit);
  return cells.length ? summaries[predictor.summary](cells) : NaN;
}

/** The positions of a period set, all before treatment. */
export function periodsOf({ panel: { time }, start }: Study, set: PeriodSet, optionName: string): number[] {
  if (set === undefined) return range(start);
  const within = (from: number, to: number): number[] =>
    range(time.count).filter((t) => time.values[t] >= from && time.values[t] <= to);
  const positions =
    'from' in set
      ? within(time.resolve(set.from, optionName), time.resolve(set.to, optionName))
      : ascendingSet(set.map((period) => positionOf(time, period, optionName)));
  const late = positions.find((position) => position >= start);
  if (positions.length > 0 && late === undefined) return positions;
  const fault =
    late === undefined
      ? 'holds no period of the data'
      : `holds ${time.labels[late]}, which is not a pre-treatment period`;
  throw new InputError(`${quoted(optionName)} ${fault}. Choose from ${time.labels[0]} to ${time.labels[start - 1]}.`);
}

/** The covariates, then the special predictors. */
export function readPredictors(study: Study, options: Options): Predictor[] {
  const { panel } = study;
  const read = (column: string): Pick<Predictor, 'values' | 'isOutcome'> => ({
    values: wide(panel, panel.data.numbersIn(column)),
    isOutcome: column === panel.outcomeName,
  });
  const usual = periodsOf(study, options.predictorPeriods, 'predictorPeriods');
  const predictors = [
    ...panel.data
      .names('covariates')
      .map((name) => ({ name, ...read(name), periods: usual, summary: options.summary })),
    ...(options.specialPredictors ?? []).map(({ column, periods: set, summary, name }) => {
      const periods = periodsOf(study, set, 'specialPredictors');
      const ends = new Set([periods[0], periods.at(-1)!].map((position) => panel.time.labels[position]));
      return { name: name || `${column}(${[...ends].join('-')})`, ...read(column), periods, summary };
    }),
  ];
  if (predictors.length === 0) {
    throw new InputError(
      'There is no predictor. Choose "covariates" (the outcome may be one) or add "specialPredictors". To match every pre-treatment outcome, use synthetic-control.',
      [{ label: 'Match the mean outcome', patch: { columns: { covariates: [panel.outcomeName] } } }],
    );
  }
  const twice = predictors.find(({ name }, place) => predictors.findIndex((other) => other.name === name) < place);
  if (twice)
    throw new InputError(`Two predictors are named ${quoted(twice.name)}. Remove one, or give it another "name".`);
  return predictors;
}

/** The study without donors that lack a predictor, if dropping them is asked for; otherwise a refusal. */
export function withCompletePredictors(
  study: Study,
  predictors: readonly Predictor[],
  options: Options,
  notes: Notes,
): Study {
  const { panel, units, donors } = study;
  const lacks = (code: number): Predictor | undefined =>
    predictors.find((predictor) => cellsOf(predictor, code).length === 0);
  const lacking = [...units, ...donors].filter(lacks);
  const kept = donors.filter((code) => !lacking.includes(code));
  const droppable = !lacking.includes(units[0]) && kept.length >= 2;
  if (lacking.length && !(droppable && options.incomplete === 'dropUnits')) {
    const holes = lacking.map(
      (code) => `${quoted(panel.unit.display(code))} has no value of ${quoted(lacks(code)!.name)}`,
    );
    throw new InputError(
      `In the predictors' periods, ${listed(holes, 4)}. Choose other periods or remove the predictor` +
        `${droppable ? ', or drop those donors ("incomplete": "dropUnits")' : ''}.`,
      droppable
        ? [
            {
              label: `Drop ${counted(lacking.length, 'incomplete donor')}`,
              patch: { options: { incomplete: 'dropUnits' } },
            },
          ]
        : [],
    );
  }
  const names = listed(
    lacking.map((code) => panel.unit.display(code)),
    50,
  );
  notes.drop(lacking.length * panel.time.count, `of ${counted(lacking.length, 'donor')} lacking a predictor: ${names}`);
  const uneven = predictors.filter(
    (predictor) => new Set([...units, ...kept].map((code) => cellsOf(predictor, code).length)).size > 1,
  );
  if (uneven.length) {
    notes.warn(
      `Units have different numbers of values of ${listed(uneven.map(({ name }) => quoted(name)))}, so they are compared over different periods. Choose periods that all units have.`,
    );
  }
  return { ...study, donors: kept };
}
