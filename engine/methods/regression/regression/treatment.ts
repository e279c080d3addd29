import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, quoted } from '../../../contract/wording';
import { tabulate } from '../../../numerics/vector';
import { levelSums } from '../../../panel/absorb';
import { rowCohorts, treatmentRole } from '../../../panel/adoption';
import type { Factor } from '../../../panel/factor';
import type { Frame, Regressors } from '../../../panel/frame';
import { NO_REGRESSORS } from '../sample';

/** The treatment's 0/1 column; none when the model has no treatment. */
export function treatmentRegressor(data: Frame): Regressors {
  if (!data.has('treatment') && !data.has('cohort')) return NO_REGRESSORS;
  if (treatmentRole(data) === 'treatment')
    return { names: [data.name('treatment')], columns: [data.indicator('treatment')] };
  const { values, codes } = data.time();
  const cohorts = rowCohorts(data);
  return { names: ['treatment'], columns: [tabulate(data.rows, (row) => Number(values[codes[row]] >= cohorts[row]))] };
}

export function absorbedTreatment(data: Frame, treated: Float64Array): InputError {
  const name = quoted(data.name(treatmentRole(data)));
  if (!treated.includes(1) || !treated.includes(0)) {
    return new InputError(
      `The treatment ${name} has no effect to estimate: ${treated.includes(1) ? 'every' : 'no'} row used is treated. Check the column.`,
    );
  }
  return new InputError(
    `The treatment ${name} is absorbed by the fixed effects: either all units are treated at once, or none changes its ` +
      'treatment. Add comparison units, or remove the fixed effect that absorbs it.',
  );
}

/** Counts the clusters with a treated row, and warns when they are too few for cluster-robust inference. */
export function countTreatedClusters(cluster: Factor, treated: Float64Array, notes: Notes): number {
  const count = levelSums(cluster, treated).filter((rows) => rows > 0).length;
  if (count === 1) {
    notes.warn(
      'Only one cluster is treated. Every standard error here, CR2 included, misses that cluster’s own shock and is far ' +
        'too small. Use the method for few treated groups (few-treated).',
    );
  } else if (count <= 5) {
    notes.warn(
      `Only ${counted(count, 'cluster')} are treated, so clustered inference is fragile. Compare with the method for few treated groups (few-treated).`,
    );
  }
  return count;
}

/** Warns when units are first treated in different periods. */
export function noteStaggering(data: Frame, treated: Float64Array, notes: Notes): void {
  if (!data.has('unit') || !data.has('time')) return;
  const [unit, time] = [data.factor('unit'), data.factor('time')];
  const starts = new Int32Array(unit.count).fill(time.count);
  for (let row = 0; row < data.rows; row++) {
    if (treated[row] && time.codes[row] >= 0 && time.codes[row] < starts[unit.codes[row]])
      starts[unit.codes[row]] = time.codes[row];
  }
  const first = starts.find((start) => start < time.count);
  if (starts.every((start) => start === first || start === time.count)) return;
  notes.warn(
    'Units start treatment in different periods, so this regression also uses already treated units as controls, which ' +
      'misleads if effects change over time. The Goodman-Bacon decomposition (bacon) shows how much that matters.',
  );
}
