import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { counted, listed, quoted } from '../../../contract/wording';
import { normalCdf } from '../../../numerics/distributions';
import { entry, type Matrix, rowOf, toColumns } from '../../../numerics/matrix';
import { combineColumns } from '../../../numerics/products';
import { truncatedSvd } from '../../../numerics/svd';
import { countPresent, dot, extent, gather, range, sum } from '../../../numerics/vector';
import { listedLevels } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { findUnits } from '../../../panel/sample';
import type { AdditiveFit } from './additive';
import { layOutAverages, statisticsOf } from './averages';
import * as checks from './checks';
import { sumOfSquares } from './completion';
import { infer } from './inference';
import { additiveFitOf, additiveSlopes, gapsOf, learn, type Model, MOST_ITERATIONS, untreatedOutcomes } from './model';
import type { Options, Procedure } from './options';
import { present } from './present';
import type { Estimated } from './resampling';
import { backdated, type Design, noteTrimming, readSample, type Sample, trim, type Trimmed } from './sample';
import { effectTables, everTreated, normalized, pathTables } from './tables';
import { crossValidate } from './tuning';

interface Prepared extends Trimmed {
  readonly additive: AdditiveFit;
}

/** What is left of the sample for a model with `rank` factors. */
function prepare(sample: Sample, options: Options, rank: number): Prepared {
  checks.requireControls(sample.design, options, rank);
  const trimmed = trim(sample.design, options, Math.max(1, rank + Number(options.effects !== 'unit')));
  const { design } = trimmed;
  checks.requireTreated(sample, design, options);
  checks.requireControls(design, options, rank);
  checks.requireCellsForRank(sample, design, options, rank);
  const additive = additiveFitOf(design, options)!;
  checks.requireIdentified(sample, additive, options);
  return { ...trimmed, additive };
}

/** The residual spread of the fit with no factors, and the penalty from which matrix completion is that fit. */
function additiveSummary(fit: AdditiveFit): { sigma?: number; penaltyMax: number } {
  const columns = [fit.y, ...fit.x].map(({ residuals }) => residuals);
  const residuals = combineColumns(columns, [1, ...additiveSlopes(fit).map((slope) => -slope)]);
  const df = residuals.length - fit.absorbed - fit.x.length;
  const grid = fit.onGrid(residuals, 0);
  return {
    sigma: df > 0 ? Math.sqrt(dot(residuals, residuals) / df) : undefined,
    penaltyMax: truncatedSvd(grid, 1).values[0] / grid.data.length,
  };
}

function estimate({ design, additive }: Prepared, model: Model, notes: Notes): Estimated & { coefficients: Matrix } {
  const learned = learn(additive, design.y.cols, model, undefined, MOST_ITERATIONS)!;
  checks.requireFinite(learned, model.rank);
  if (learned.outcome === 'unfinished') {
    notes.warn(
      `The fit did not converge in ${counted(learned.iterations, 'step')}, so the estimates are not final. ` +
        'Use fewer factors, or a higher penalty.',
    );
  }
  const { gaps, coefficients } = gapsOf(design, learned);
  const averages = layOutAverages(design);
  const statistics = statisticsOf(averages, design.weights, gaps, range(gaps.rows), learned.slopes);
  if (Number.isNaN(statistics[0]))
    throw new InputError('Every treated cell has a weight of zero. Choose other weights.');
  return { design, model, learned, gaps, coefficients, averages, statistics };
}

async function placeboTest(
  sample: Sample,
  { design, model }: Estimated,
  { procedure, bound }: { procedure: Procedure; bound?: number },
  options: Options,
  context: RunContext,
): Promise<Row | undefined> {
  if (options.placeboPeriods === 0) return undefined;
  try {
    const prepared = prepare({ ...sample, design: backdated(design, options.placeboPeriods) }, options, model.rank);
    checks.chooseProcedure(prepared.design, { ...options, inference: procedure });
    if (prepared.shortUnits.length) {
      const names = listedLevels(sample.unit, prepared.shortUnits);
      context.notes.warn(`The placebo test leaves out ${names}, with too few untreated periods once some are hidden.`);
    }
    const row = (await infer(estimate(prepared, model, context.notes), procedure, options, context)).row('placebo', 0);
    return { ...row, pEquivalence: row.se && bound && normalCdf((Math.abs(row.estimate) - bound) / row.se) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.notes.warn(
      `There is no placebo test with ${counted(options.placeboPeriods, 'period')} hidden. ${error.message}`,
    );
    return undefined;
  }
}

function warnOfExtrapolation({ unit }: Sample, design: Design, loadings: Matrix, notes: Notes): void {
  const controls = checks.controlRows(design);
  if (controls.length < 2) return;
  const limits = toColumns(loadings).map((column) => extent(gather(column, controls)));
  const outside = checks
    .treatedRows(design)
    .filter((i) => limits.some(([low, high], k) => entry(loadings, i, k) < low || entry(loadings, i, k) > high));
  if (outside.length === 0) return;
  notes.warn(
    `The loadings of ${listed(outside.map((i) => quoted(unit.display(design.codes[i]))))} lie outside the range of the ` +
      'controls, so the prediction extrapolates. Check the plot of loadings, and whether the result holds without such units.',
  );
}

function fitScalars(fit: Estimated, additive: AdditiveFit): Fit['scalars'] {
  const untreated = untreatedOutcomes({ ...fit.design, y: fit.gaps });
  const squares = (rows: number[]): number => sum(rows.map((i) => sumOfSquares(rowOf(untreated, i))));
  const treated = everTreated(fit);
  return {
    observations: countPresent(fit.design.y.data),
    treatedObservations: fit.averages.slots[0].observations,
    units: fit.gaps.rows,
    treatedUnits: treated.length,
    periods: fit.learned.periods.length,
    clusters: fit.design.clusters && new Set(fit.design.clusters).size,
    ssr: squares(additive.units),
    preRmse: Math.sqrt(squares(treated) / sum(treated.map((i) => countPresent(rowOf(untreated, i))))),
    iterations: fit.learned.iterations,
  };
}

function describeInference(
  procedure: Procedure,
  { unit, clusterName = unit.name }: Sample,
  draws: number,
): string | undefined {
  return {
    parametric: `parametric bootstrap standard errors, ${counted(draws, 'draw')}`,
    bootstrap: `bootstrap standard errors, by ${clusterName}, ${counted(draws, 'draw')}`,
    jackknife: `jackknife standard errors, by ${clusterName}`,
    fermanPinto: "Ferman-Pinto inference from the controls' placebo errors",
    none: undefined,
  }[procedure];
}

function shownRow({ unit }: Sample, design: Design, { shownUnit }: Options): number | undefined {
  if (shownUnit === undefined) return undefined;
  const row = design.codes.indexOf(findUnits(unit, [shownUnit])[0]);
  if (checks.treatedRows(design).includes(row)) return row;
  throw new InputError(`${quoted(shownUnit)} in "shownUnit" is not among the treated units used. Choose one that is.`);
}

export async function estimateCounterfactual(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const { estimator, effects } = options;
  const completes = estimator === 'mc';
  const sample = readSample(data, options, notes);
  const given = completes ? options.penalty : options.factors;
  const fixed = given === 'cv' ? 0 : given;
  const base = { estimator, effects, rank: completes ? 0 : fixed, penalty: completes ? fixed : 0 };
  let prepared = prepare(sample, options, base.rank);
  checks.chooseProcedure(prepared.design, options);
  const { penaltyMax } = additiveSummary(prepared.additive);
  const tuning =
    given === 'cv'
      ? await crossValidate(prepared.design, prepared.additive, { base, penaltyMax }, options, context)
      : undefined;
  const model = tuning?.model ?? base;
  if (model.rank > base.rank) prepared = prepare(sample, options, model.rank);
  noteTrimming(sample, prepared, options, notes);
  const procedure = checks.chooseProcedure(prepared.design, options);
  const shown = context.brief ? undefined : shownRow(sample, prepared.design, options);

  const { coefficients, ...fit } = estimate(prepared, model, notes);
  const lowRank = normalized(fit.learned, coefficients);
  if (!completes) warnOfExtrapolation(sample, fit.design, lowRank.loadings, notes);
  const inference = await infer(fit, procedure, options, context);
  const { sigma } = additiveSummary(prepared.additive);
  const bound = options.equivalenceBound ?? (sigma && 0.36 * sigma);
  const placebo = await placeboTest(sample, fit, { procedure, bound }, options, context);
  const effect = inference.row('ATT', 0);
  notes.convention(
    'Event time 0 is the first treated period. Effects average over cells, so early adopters count more.',
  );
  if (completes && procedure !== 'none') {
    notes.convention(
      'The penalty pulls the estimate towards that of parallel trends, and the intervals do not allow for that bias.',
    );
  }
  if (model.rank > 0 || completes) {
    notes.convention('The fit is run to convergence. R fect stops far earlier by default, and can then differ widely.');
  }
  const tables = {
    effect: [effect],
    ...effectTables(sample, fit, inference),
    tests: [inference.pretrend(), placebo].filter((row) => row !== undefined),
    crossValidation: tuning?.rows,
    ...pathTables(sample, fit, lowRank, context.brief),
  };
  return {
    tables,
    scalars: {
      ...fitScalars(fit, prepared.additive),
      droppedUnits: prepared.shortUnits.length,
      factors: completes
        ? fit.learned.singularValues.filter((value) => value > 1e-8 * prepared.additive.spread).length
        : model.rank,
      penalty: completes ? model.penalty : undefined,
      penaltyMax: completes ? penaltyMax : undefined,
      equivalenceBound: bound,
      failedDraws: inference.failedDraws,
    },
    inference: describeInference(procedure, sample, options.replications),
    fixedEffects: [
      ...(effects === 'time' ? [] : [sample.unit.name]),
      ...(effects === 'unit' ? [] : [sample.time.name]),
    ],
    present: () => present({ sample, fit, lowRank, tables, effect, tuning, bound, shown, level: options.level }),
  };
}
