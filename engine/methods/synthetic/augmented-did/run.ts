import type { RunContext } from '../../../contract/context';
import { attempt, InputError } from '../../../contract/errors';
import type { Figure, Mark } from '../../../contract/figure';
import { forestFigure } from '../../../contract/figures';
import type { Notes } from '../../../contract/notes';
import type { Fit } from '../../../contract/result';
import { estimateRow } from '../../../inference/rows';
import type { Frame } from '../../../panel/frame';
import { placeboPositions, readDonorPanel } from '../design';
import { noteHypothesis, testedRow, warnOfPlacebos } from '../effect-row';
import { counterfactualOf, fitFigures, legendName, lineOver, pathFigure, placeboForest } from '../figures';
import { fitMeasures, pathRows } from '../gaps';
import { coefficientErrors, describeVariance, warnOfVariance } from '../prediction';
import { fitTreated, meanOfRows, type Study, type StudyFit } from '../treated';
import { coefficientCount, fitModel, type ModelFit, type Pair, parallelTest } from './fit';
import { modelLabels, type ModelName, type Options } from './options';

function otherModels(pair: Pair, own: ModelFit, options: Options, notes: Notes): Map<ModelName, ModelFit> {
  const fits = new Map<ModelName, ModelFit>();
  for (const model of Object.keys(modelLabels) as ModelName[]) {
    const fit = model === options.model ? own : attempt(() => fitModel(pair, model, options));
    if (fit instanceof InputError) notes.warn(`The "${model}" model is left out of the comparison. ${fit.message}`);
    else fits.set(model, fit);
  }
  return fits;
}

function scatterFigure(study: Study, controlMean: Float64Array): Figure {
  const { panel, observed, start } = study;
  const points = (name: string, tone: 'accent' | 'contrast', from: number, to?: number): Mark => ({
    kind: 'points',
    name,
    tone,
    x: Array.from(controlMean.subarray(from, to)),
    y: Array.from(observed.subarray(from, to)),
    labels: panel.time.labels.slice(from, to),
  });
  return {
    id: 'against-controls',
    title: 'The treated unit against the control average',
    caption: 'Plain difference-in-differences needs the earlier points to lie along a slope of one.',
    x: { label: 'Control average' },
    y: { label: legendName(study) },
    marks: [points('Before treatment', 'contrast', 0, start), points('After treatment', 'accent', start)],
  };
}

function fitStudy(study: Study, controlMean: Float64Array, options: Options, { notes }: RunContext): StudyFit {
  const { panel, observed, start } = study;
  const { model, level } = options;
  const pair = { observed, controlMean, start };
  const fit = fitModel(pair, model, options);
  const { gaps, terms, coefficients, varianceFit, variancePost } = fit;
  const effect = testedRow('ATT', fit.estimate, fit.se, options);
  const errors = coefficientErrors(fit.projection, gaps, options);
  warnOfVariance({ gaps, start, errors }, notes);
  if (start < 20)
    notes.warn(
      'With under 20 pre-treatment periods the fit is noisy and the normal interval may be too short. Compare sdid.',
    );
  if (terms[1] === 'controlMean' && coefficients[1] <= 0) {
    notes.warn(
      'The slope on the control average is not positive: the treated unit does not move with these controls. Choose others.',
    );
  }
  const fits = otherModels(pair, fit, options, notes);
  const comparison = [...fits].map(([name, each]) => ({
    ...testedRow(name, each.estimate, each.se, options),
    ...fitMeasures(observed, each.gaps, start),
  }));
  const parallel = fits.has('full') ? parallelTest(fits.get('full')!, options) : undefined;
  if (fits.has('full') && !parallel)
    notes.warn('The test of parallel trends is left out: the covariance of the slopes is not positive definite.');
  const spacing = { start, before: coefficientCount(model) + 1, after: options.postVariance === 'effects' ? 2 : 1 };
  const placebo = placeboPositions(panel.time, options.placeboStarts, spacing).map((position) => {
    const { estimate, se } = fitModel(
      { observed: observed.subarray(0, start), controlMean: controlMean.subarray(0, start), start: position },
      model,
      options,
    );
    return estimateRow(panel.time.labels[position], estimate, se, level);
  });
  warnOfPlacebos(placebo, level, notes);
  const plain = model === 'did' ? undefined : fits.get('did');
  return {
    effect,
    gaps,
    tables: {
      coefficients: terms.map((term, k) => estimateRow(term, coefficients[k], errors[k], level)),
      comparison,
      tests: parallel ? [parallel] : [],
      placebo,
      path: pathRows(panel.time, observed, gaps),
    },
    scalars: { varianceFit, variancePost, ...fitMeasures(observed, gaps, start), donors: study.donors.length },
    inference: describeVariance(options),
    figures: () => [
      pathFigure(
        study,
        gaps,
        'Counterfactual',
        plain
          ? [
              lineOver(panel.time, counterfactualOf(study, plain.gaps), {
                name: 'Plain DiD',
                tone: 'contrast',
                dashed: true,
              }),
            ]
          : [],
      ),
      ...fitFigures(study, gaps),
      scatterFigure(study, controlMean),
      forestFigure(
        { id: 'models', title: 'The four models side by side' },
        comparison.map((row) => ({ ...row, label: modelLabels[row.term as ModelName] })),
        `Effect on ${panel.outcomeLabel}`,
      ),
      ...placeboForest(study, placebo, effect),
    ],
  };
}

export function runAugmentedDid(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const panel = readDonorPanel(
    data,
    options,
    { donors: 1, prePeriods: coefficientCount(options.model) + 1 },
    context.notes,
  );
  const controlMean = meanOfRows(panel.outcome, panel.donors);
  noteHypothesis(options, context.notes);
  return fitTreated(panel, options, context, (study, own) => fitStudy(study, controlMean, options, own));
}
