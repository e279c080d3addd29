import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { defineTask } from '../../../contract/task';
import { leadingColumns, type Matrix, submatrix } from '../../../numerics/matrix';
import { range, tabulate } from '../../../numerics/vector';
import { levelTerm } from '../../../panel/factor';
import { type DonorPanel, requireAffordable } from '../design';
import { rootMeanSquare } from '../gaps';
import { adjusted } from './covariates';
import {
  type CohortFit,
  fitCohort,
  fitCohorts,
  type Model,
  overallEffect,
  pathsOf,
  project,
  type Sample,
} from './estimate';
import { type Estimator, estimatorLabels, type Options } from './options';
import { estimateOf, penaltiesOf } from './problems';
import { fitWeights } from './weights';

/** The four estimators under the same options. */
export function comparisonRows(model: Model, sample: Sample, own: number, notes: Notes): Row[] {
  return (Object.keys(estimatorLabels) as Estimator[]).flatMap((estimator) => {
    if (estimator === model.options.estimator) return [{ term: estimator, estimate: own }];
    const cohorts = attempt(() => fitCohorts({ ...model, options: { ...model.options, estimator } }, sample));
    if (!(cohorts instanceof InputError)) return [{ term: estimator, estimate: overallEffect(pathsOf(cohorts)) }];
    notes.warn(`${estimatorLabels[estimator]} is left out of the comparison. ${cohorts.message}`);
    return [];
  });
}

/** Each cohort refitted on its pre-treatment periods, the same share of which is taken as treated. */
export function placeboInTime(panel: DonorPanel, model: Model, sample: Sample, cohorts: readonly CohortFit[]): Row {
  const { variables } = project(model, sample);
  const paths = cohorts.map(({ start: periods, treated }) => {
    const start = Math.floor(periods ** 2 / panel.time.count);
    if (start < 2) {
      throw new InputError(
        `The placebo in time would leave the cohort of ${panel.time.labels[periods]} fewer than 2 periods to fit on. Turn off "placeboInTime".`,
        [{ label: 'Skip the placebo in time', patch: { options: { placeboInTime: false } } }],
      );
    }
    const before = range(periods);
    const blocks = variables.map((values) => ({
      controls: submatrix(values, sample.controls, before),
      treated: submatrix(values, treated, before),
      start,
    }));
    return { start, units: treated.length, effects: fitCohort(blocks, model).effects };
  });
  const from = paths.length === 1 ? panel.time.labels[paths[0].start] : undefined;
  return { term: 'placeboInTime', estimate: overallEffect(paths), from };
}

const VALIDATED = ['did', 'sc', 'sdid'] as const;

/** Section 6.1 of the working paper: one cell at a time is predicted from the other units and the earlier periods. */
const validationTask = defineTask('sdid/validation', ({ before, options }: { before: Matrix; options: Options }) => {
  const windows = range(options.validationPeriods).map((back) => leadingColumns(before, before.cols - back));
  return (row): number[] => {
    const others = range(before.rows).filter((other) => other !== row);
    const blocks = windows.map((values) => ({
      controls: submatrix(values, others),
      treated: submatrix(values, [row]),
      start: values.cols - 1,
    }));
    return VALIDATED.map((estimator) => {
      const chosen = { ...options, estimator };
      const errorAt = (k: number): number =>
        estimateOf(blocks[k], fitWeights(blocks[k], chosen, penaltiesOf(blocks[k], chosen)).weights);
      return rootMeanSquare(tabulate(blocks.length, errorAt));
    });
  };
});

export async function validationRows(
  panel: DonorPanel,
  model: Model,
  first: CohortFit,
  context: RunContext,
): Promise<Row[]> {
  const { validationPeriods, zeta } = model.options;
  if (validationPeriods > first.start - 2) {
    throw new InputError(
      `"validationPeriods" must leave 2 of the ${first.start} pre-treatment periods to fit on; it is ${validationPeriods}.`,
    );
  }
  const { rows } = panel.outcome;
  requireAffordable(
    10 * validationPeriods * rows ** 2 * first.start ** 2,
    'Validation',
    'Lower "validationPeriods", or narrow the donor pool.',
  );
  const before = leadingColumns(adjusted(model.variables, first.slopes ?? []), first.start);
  const options = { ...model.options, zeta: first.penalties.zeta ?? zeta };
  const errors = await context.map(validationTask, { before, options }, rows, { label: 'Validation' });
  return errors.map(([did, sc, sdid], code) => ({ ...levelTerm(panel.unit, code), did, sc, sdid }));
}
