import type { Notes } from '../../../contract/notes';
import { fitLinear, type LinearFit } from '../../../inference/linear/fit';
import type { VarianceChoice } from '../../../inference/linear/variance';
import { Reporter } from '../../regression/reporter';
import { factorsOrConstant, keptNames, noteInexactRank, requireResidualDf } from '../../regression/sample';
import { chooseVariance, notedVariance } from '../../regression/variance-choice';
import type { Timing } from '../event-timing';
import { type Contrasts, contrastsOf } from './contrasts';
import { collinearDummy, type EventDesign, eventDesign } from './design';
import type { Options } from './options';
import { type EventSample, eventSample } from './sample';

export interface EventFit {
  readonly timing: Timing;
  readonly sample: EventSample;
  readonly design: EventDesign;
  readonly fit: LinearFit;
  /** Their coefficients follow the dummies'. */
  readonly covariates: readonly string[];
  readonly contrasts: Contrasts;
  readonly choice: VarianceChoice;
  readonly reporter: Reporter;
}

export function fitEvents(timing: Timing, options: Options, notes: Notes): EventFit {
  const sample = eventSample(timing, options, notes);
  const { data, weights, clusters } = sample;
  const design = eventDesign(sample, timing, options);
  const choice = chooseVariance(options, clusters);
  const { names, columns } = data.regressors('covariates');
  const { indicators } = design;
  const fit = fitLinear({
    outcome: data.numbers('outcome'),
    regressors: columns,
    factors: factorsOrConstant(sample),
    weights,
    indicators,
  });
  if (fit.collinearIndicators.length > 0) throw collinearDummy(fit.collinearIndicators[0], design, timing, options);
  const covariates = keptNames(
    names,
    fit.kept,
    notes,
    'collinear with the fixed effects, the event dummies or earlier covariates',
  );
  requireResidualDf(fit);
  noteInexactRank(fit, notes);
  const reporter = new Reporter(fit, notedVariance(fit, choice, notes), options.level, notes);
  const contrasts = contrastsOf(design.cells, options.reference, fit.coefficients.length);
  return { timing, sample, design, fit, covariates, contrasts, choice, reporter };
}
