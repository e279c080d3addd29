import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { listed, quoted } from '../../../contract/wording';
import { fitLinear, type LinearFit } from '../../../inference/linear/fit';
import { Random } from '../../../numerics/random';
import { tabulate } from '../../../numerics/vector';
import { createAbsorber } from '../../../panel/absorb';
import { completeRows, factorsOrConstant, keptNames, type Sample, sampleOf } from '../../regression/sample';
import { nobodyTreated, type RowTiming, type Timing, UNTREATED } from '../event-timing';

/** The first stage. Its residuals in the treated rows, which have no weight in it, are the estimated effects. */
export interface Imputation {
  readonly sample: Sample;
  readonly rowTiming: RowTiming;
  /** 1 in untreated rows, 0 in treated ones. */
  readonly untreated: Float64Array;
  readonly fit: LinearFit;
  readonly covariates: readonly string[];
  readonly droppedTreated: number;
}

const untreatedRows = ({ starts, periods }: RowTiming): Float64Array =>
  tabulate(starts.length, (row) => Number(starts[row] === UNTREATED || periods[row] < starts[row]));

/**
 * Whether the untreated rows determine each row's fixed effects. If they do, they reproduce the row's sum of any set of
 * effects; if not, they miss that of arbitrary ones, bar a coincidence that a second set rules out.
 */
function predictable(sample: Sample, untreated: Float64Array): (row: number) => boolean {
  const factors = factorsOrConstant(sample);
  const absorber = createAbsorber({ rows: untreated.length, factors, weights: untreated });
  const [first, second] = [1, 2].map((seed) => {
    const random = Random.seeded(seed);
    return absorber.residualize(absorber.predict(factors.map(({ count }) => random.normals(count))));
  });
  return (row) => untreated[row] === 1 || Math.abs(first[row]) + Math.abs(second[row]) < 1e-6;
}

function imputableSample(timing: Timing, notes: Notes): { sample: Sample; droppedTreated: number } {
  const complete = sampleOf(completeRows(timing.data, ['treatment'], notes));
  const untreated = untreatedRows(timing.of(complete.data));
  if (!untreated.includes(0)) throw nobodyTreated(complete.data);
  const known = predictable(complete, untreated);
  if (!untreated.some((value, row) => value === 0 && known(row))) {
    throw new InputError(
      'No treated row can be imputed: each needs untreated rows of its own unit and of its own period, linked to each other. ' +
        'Add units that are treated later or never, or periods before treatment.',
    );
  }
  const reason =
    'of treated units whose untreated outcome cannot be predicted (the unit or the period has no untreated row, or none links them)';
  const data = complete.data.keep(known, reason, notes);
  return { sample: sampleOf(data), droppedTreated: complete.data.rows - data.rows };
}

export function impute(timing: Timing, notes: Notes): Imputation {
  const { sample, droppedTreated } = imputableSample(timing, notes);
  const { data, weights } = sample;
  const rowTiming = timing.of(data);
  const untreated = untreatedRows(rowTiming);
  const { names, columns } = data.regressors('covariates');
  const model = { outcome: data.numbers('outcome'), regressors: columns, factors: factorsOrConstant(sample) };
  const fit = fitLinear({
    ...model,
    weights: weights ? tabulate(data.rows, (row) => weights[row] * untreated[row]) : untreated,
  });
  if (fit.kept.length < columns.length) {
    const lost = fitLinear({ ...model, weights }).kept.filter((place) => !fit.kept.includes(place));
    if (lost.length) {
      throw new InputError(
        `Among the untreated rows, ${listed(lost.map((place) => quoted(names[place])))} cannot be told apart from the fixed effects ` +
          'and the other covariates, so the treated rows cannot be predicted. Remove it from the covariates.',
      );
    }
  }
  if (rowTiming.starts.includes(0)) {
    notes.warn(
      'Some units are treated from the first period, which is taken as their start. If they began earlier, their event times are too small.',
    );
  }
  return { sample, rowTiming, untreated, fit, covariates: keptNames(names, fit.kept, notes), droppedTreated };
}
