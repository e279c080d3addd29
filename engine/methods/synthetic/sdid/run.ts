import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row, Scalars, Tables } from '../../../contract/result';
import { listed, quoted } from '../../../contract/wording';
import { estimateRow } from '../../../inference/rows';
import { scale } from '../../../numerics/matrix';
import { dot, range, standardDeviation, sum } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { wide } from '../../../panel/panel-index';
import { rankP } from '../checks';
import { type DonorPanel, panelCounts, readDonorPanel } from '../design';
import { rootMeanSquare } from '../gaps';
import { stackTables, weightRows } from '../treated';
import { projectedSlopes } from './covariates';
import { comparisonRows, placeboInTime, validationRows } from './diagnostics';
import { allEffects, type CohortFit, fitCohorts, type Model, pathsOf, treatedCells } from './estimate';
import { infer } from './inference';
import type { Options } from './options';
import { presentSdid } from './present';
import { treatedMean } from './problems';

/** `scales` are what the covariates were divided by. */
function readModel(panel: DonorPanel, options: Options): { model: Model; scales: number[] } {
  const { names: covariateNames, columns } = panel.data.regressors('covariates');
  const covariates = columns.map((values) => wide(panel, values));
  const joint = columns.length > 0 && options.covariateMethod === 'optimized';
  if (joint) {
    if (options.version === '2019' && options.weighting !== 'ridge') {
      throw new InputError(
        `The "optimized" covariate adjustment needs the "ridge" weighting. Choose "projected" or "regression".`,
      );
    }
    // Run only for its refusal of covariates that the fixed effects absorb.
    projectedSlopes([panel.outcome, ...covariates], covariateNames, range(panel.unit.count));
  }
  const scales = covariates.map(({ data }) => (joint && options.standardize ? standardDeviation(data) : 1));
  const variables = [panel.outcome, ...covariates.map((values, k) => scale(values, 1 / scales[k]))];
  return { model: { variables, covariateNames, options }, scales };
}

function checkCohorts(
  { time, outcomeName }: DonorPanel,
  model: Model,
  cohorts: readonly CohortFit[],
  notes: Notes,
): void {
  const quiet = cohorts.find(({ penalties, block }) => penalties.noise <= 1e-13 * rootMeanSquare(block.controls.data));
  if (quiet) {
    throw new InputError(
      `The noise level is zero: before ${time.labels[quiet.start]}, ${quoted(outcomeName)} changes by the same amount in ` +
        'every control and period, so nothing decides the weights. Check the outcome, or use difference-in-differences.',
    );
  }
  const { options, covariateNames } = model;
  const joint = covariateNames.length > 0 && options.covariateMethod === 'optimized';
  if (joint || (options.solver === 'synthdid' && options.version === '2021')) {
    notes.convention(
      "The weights come from the packages' Frank-Wolfe iteration, which gives their digits but not the optimum.",
    );
  }
  const stopped = cohorts.filter((cohort) => cohort.stopped).map(({ start }) => time.labels[start]);
  if (stopped.length) {
    notes.warn(
      `The iteration did not converge in its 10,000 steps${cohorts.length > 1 ? ` for the cohorts of ${listed(stopped)}` : ''}, ` +
        `as in the packages. ${joint ? 'The "projected" covariate adjustment' : 'The "exact" solver'} gives an exact optimum.`,
    );
  }
  if (covariateNames.length) notes.convention(`Paths show ${outcomeName} less the covariates times their slopes.`);
}

function cohortTables(panel: DonorPanel, { block, weights, effects }: CohortFit): Tables {
  const { labels } = panel.time;
  const observed = treatedMean(block);
  return {
    unitWeights: weightRows({ panel, donors: panel.donors }, weights.unit),
    timeWeights: Array.from(weights.time, (estimate, t) => ({ term: labels[t], estimate })),
    path: labels.map((term, t) => ({
      term,
      observed: observed[t],
      counterfactual: observed[t] - effects[t],
      gap: effects[t],
    })),
  };
}

function cohortScalars({ penalties, weights }: CohortFit, { estimator }: Options): Scalars {
  const published = penalties.zeta === undefined;
  return {
    noise: penalties.noise,
    zeta: penalties.zeta,
    zetaUnit: published && estimator !== 'did' ? Math.sqrt(penalties.unit) : undefined,
    zetaTime: published && estimator === 'sdid' ? Math.sqrt(penalties.time) : undefined,
    effectiveControls: 1 / dot(weights.unit, weights.unit),
    effectivePeriods: estimator === 'sc' ? undefined : 1 / dot(weights.time, weights.time),
  };
}

function detailTables(
  panel: DonorPanel,
  model: Model,
  cohorts: readonly CohortFit[],
  scales: readonly number[],
): Tables {
  const slopeRows = ({ slopes }: CohortFit): Row[] =>
    model.covariateNames.map((term, k) => ({ term, estimate: slopes![k] / scales[k] }));
  const parts = cohorts.map((cohort) => ({
    term: panel.time.labels[cohort.start],
    tables: { ...cohortTables(panel, cohort), coefficients: slopeRows(cohort) },
  }));
  if (parts.length === 1) return parts[0].tables;
  const common = model.options.covariateMethod === 'projected' && { coefficients: slopeRows(cohorts[0]) };
  const cohortFit = cohorts.map((cohort, k) => ({ term: parts[k].term, ...cohortScalars(cohort, model.options) }));
  return { ...stackTables(parts), ...common, cohortFit };
}

export async function runSdid(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes, brief } = context;
  const panel = readDonorPanel(data, options, { donors: 2, prePeriods: 2 }, notes);
  const { model, scales } = readModel(panel, options);
  const sample = {
    controls: panel.donors,
    treated: panel.treated,
    starts: panel.treated.map((code) => panel.starts[code]),
  };
  const cohorts = fitCohorts(model, sample);
  checkCohorts(panel, model, cohorts, notes);
  const paths = pathsOf(cohorts);
  const starts = cohorts.map(({ start }) => start);
  const effects = allEffects(paths, starts);
  const timePlacebo = options.placeboInTime ? [placeboInTime(panel, model, sample, cohorts)] : [];
  const validation = options.validationPeriods > 0 ? await validationRows(panel, model, cohorts[0], context) : [];
  const inference = await infer(panel, { model, sample, cohorts }, context);
  const rowAt = (place: number, term: string): ReturnType<typeof estimateRow> =>
    estimateRow(term, effects[place], inference?.errors[place], options.level);
  const effect = rowAt(0, 'ATT');
  if (inference && effect.se === undefined)
    notes.warn('Every refit gave the same estimate, so there is no standard error.');
  const placebos = inference?.procedure === 'placebo' ? inference.draws.map((draw) => Math.abs(draw[0])) : undefined;
  const cells = sum(paths.map(treatedCells));
  const firstEvent = 1 + starts.length;
  const tables = {
    effect: [effect],
    comparison: brief ? [] : comparisonRows(model, sample, effects[0], notes),
    tests: [...(placebos ? [{ term: 'placeboRank', p: rankP(Math.abs(effects[0]), placebos) }] : []), ...timePlacebo],
    cohort: paths.map((path, k) => ({
      ...rowAt(1 + k, panel.time.labels[path.start]),
      weight: treatedCells(path) / cells,
    })),
    event: range(effects.length - firstEvent).map((k) => rowAt(firstEvent + k, String(k - starts.at(-1)!))),
    ...detailTables(panel, model, cohorts, scales),
    validation,
  };
  return {
    tables,
    scalars: {
      ...panelCounts(panel),
      treatedUnits: panel.treated.length,
      ...(cohorts.length === 1 ? cohortScalars(cohorts[0], options) : { cohorts: cohorts.length }),
      replications: inference?.replications,
    },
    inference: inference?.description,
    present: () => presentSdid({ panel, model, cohorts, effect, tables, inference }),
  };
}
