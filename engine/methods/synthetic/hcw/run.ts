import type { RunContext } from '../../../contract/context';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { listed } from '../../../contract/wording';
import { estimateRow } from '../../../inference/rows';
import { rowOf, submatrix } from '../../../numerics/matrix';
import { centred, dot, mean, range, tabulate } from '../../../numerics/vector';
import { levelTerm } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { runChecks } from '../checks';
import { placeboPositions, readDonorPanel } from '../design';
import { noteHypothesis, testedRow, warnOfPlacebos } from '../effect-row';
import { backdatedFigure, fitFigures, pathFigure, placeboForest, weightsFigure } from '../figures';
import { fitMeasures, isConstant, pathRows } from '../gaps';
import {
  coefficientErrors,
  describeVariance,
  effectVariance,
  type EffectVariance,
  warnOfVariance,
} from '../prediction';
import { fitTreated, type Study, type StudyFit, weightRows } from '../treated';
import type { Options } from './options';
import { type Model, predict, type Prediction, refitter } from './select';
import { selectionFigures, selectionRows } from './selection-report';

/** The effect over the periods up to `end`. At `pre`, regressors are read as in (2.3.2), or with a trend (2.4.11). */
function effectUpTo({ projection, gaps }: Prediction, end: number, options: Options): EffectVariance {
  const { regressors, start } = projection;
  if (options.evaluateAt === 'post') return effectVariance(projection, gaps.subarray(0, end), options);
  const time = centred(tabulate(start, (t) => t));
  const ahead = options.trend ? (end - 1) / 2 : 0;
  const point = regressors.map(
    (values) => mean(values.subarray(0, start)) + (ahead * dot(time, values)) / dot(time, time),
  );
  return effectVariance(projection, gaps.subarray(0, end), options, point);
}

function withoutConstantDonors(study: Study, notes: Notes): Study {
  const { panel, donors, start } = study;
  const constant = new Set(donors.filter((code) => isConstant(rowOf(panel.outcome, code).subarray(0, start))));
  if (constant.size === 0) return study;
  notes.warn(
    `Dropped from the donors, for being constant before treatment: ${listed([...constant].map((code) => panel.unit.display(code)))}.`,
  );
  return { ...study, donors: donors.filter((code) => !constant.has(code)) };
}

function warnOfSelection(
  { selected, searched, lasso, grouped, bySize }: Prediction,
  { selection }: Options,
  notes: Notes,
): void {
  if (selection !== 'none')
    notes.warn(
      'The standard error takes the selected donors as given, so it may be too small. Check it with placebos.',
    );
  if (selected.length === 0)
    notes.warn(
      'The selection kept no donor, so the counterfactual is the mean before treatment. Look for donors that move with the treated unit.',
    );
  if (lasso && lasso.chosen > 0 && lasso.chosen === lasso.penalties.length - 1) {
    notes.warn(
      'The smallest penalty on the grid was chosen, so a smaller one may predict better. Try setting "lambda".',
    );
  }
  if (grouped)
    notes.warn(
      'With as many donors as pre-treatment periods, subsets were searched in groups by id, and the answer depends on that grouping. The lasso does not.',
    );
  if (bySize && searched.length > 40)
    notes.warn('An exact subset search over more than 40 donors can be slow. The lasso is much faster.');
}

function coefficientRows(
  { panel, donors }: Study,
  fit: Prediction,
  errors: readonly (number | undefined)[],
  options: Options,
): Row[] {
  const terms = [
    { term: 'intercept' },
    ...fit.selected.map((place) => levelTerm(panel.unit, donors[place])),
    ...(options.trend ? [{ term: 'trend' }] : []),
  ];
  return terms.map((term, k) => ({
    ...estimateRow(term.term, fit.coefficients[k], errors[k], options.level),
    ...term,
  }));
}

async function fitStudy(given: Study, options: Options, context: RunContext): Promise<StudyFit> {
  const { notes, brief } = context;
  const study = withoutConstantDonors(given, notes);
  const { panel, donors, observed, start } = study;
  const { labels } = panel.time;
  const model: Model = {
    observed,
    donors: submatrix(panel.outcome, donors),
    ids: donors.map((code) => panel.unit.labels[code]),
    options,
  };
  const positions = placeboPositions(panel.time, options.placeboStarts, {
    start,
    before: 5,
    after: options.postVariance === 'effects' ? 2 : 1,
  });
  const onProgress = (fraction: number): void => context.progress('Searching subsets (the lasso is faster)', fraction);
  const problem = { target: observed, pool: range(donors.length), periods: start, onProgress };
  const fit = predict(model, { ...problem, detailed: !brief });
  const { gaps, selected, lasso } = fit;
  const { estimate, se, varianceFit, variancePost } = effectUpTo(fit, observed.length, options);
  const effect = testedRow('ATT', estimate, se, options);
  const errors = coefficientErrors(fit.projection, gaps, options);
  warnOfVariance({ gaps, start, errors }, notes);
  warnOfSelection(fit, options, notes);
  const weights = new Float64Array(donors.length);
  selected.forEach((place, k) => (weights[place] = fit.coefficients[k + 1]));
  const backdated = positions.map((position) => ({ position, ...predict(model, { ...problem, periods: position }) }));
  const placebo = backdated.map((early) => {
    const found = effectUpTo(early, start, options);
    return estimateRow(labels[early.position], found.estimate, found.se, options.level);
  });
  warnOfPlacebos(placebo, options.level, notes);
  const checks = await runChecks(
    { study, gaps, weights, refit: refitter({ ...model, selected }, context) },
    options,
    context,
  );
  const selection = brief ? [] : selectionRows(study, fit, options.selection);
  return {
    effect,
    gaps,
    tables: {
      coefficients: coefficientRows(study, fit, errors, options),
      tests: checks.tests,
      placebo,
      selection,
      unitWeights: weightRows(study, weights),
      path: pathRows(panel.time, observed, gaps),
      ...checks.tables,
    },
    scalars: {
      donors: donors.length,
      selected: selected.length,
      lambda: lasso?.penalties[lasso.chosen],
      cvError: lasso?.errors[lasso.chosen],
      varianceFit,
      variancePost,
      ...fitMeasures(observed, gaps, start),
    },
    inference: describeVariance(options),
    remark: checks.remark,
    figures: () => [
      pathFigure(study, gaps, 'Counterfactual'),
      ...(selected.length ? [weightsFigure(panel, donors, weights)] : []),
      ...fitFigures(study, gaps),
      ...selectionFigures(study, fit, selection, options.selection),
      ...checks.figures(),
      ...backdatedFigure(study, backdated),
      ...placeboForest(study, placebo, effect),
    ],
  };
}

export function runHcw(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const panel = readDonorPanel(data, options, { donors: 1, prePeriods: 5 }, context.notes);
  noteHypothesis(options, context.notes);
  return fitTreated(panel, options, context, (study, own) => fitStudy(study, options, own));
}
