import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import { driscollKraay, periodsInUse } from '../../../inference/linear/driscoll-kraay';
import { selecting } from '../../../inference/linear/fit';
import { fixedDf, type Variance, type VarianceChoice, withFixedDf } from '../../../inference/linear/variance';
import type { EstimateRow } from '../../../inference/rows';
import type { Matrix } from '../../../numerics/matrix';
import { Reporter } from '../reporter';
import { keptNames, requireResidualDf } from '../sample';
import {
  chooseVariance,
  describeVariance,
  misplacedSatterthwaite,
  notedVariance,
  type VarianceRequest,
} from '../variance-choice';
import { type PanelModel, type PanelModels, UNLISTED } from './models';
import type { ModelName, Options } from './options';

export function choiceFor(model: PanelModel, request: VarianceRequest): VarianceChoice {
  const choice = chooseVariance(request, [model.cluster]);
  return { ...choice, workingModel: model.workingModel };
}

interface ModelVariance {
  readonly variance: Variance;
  readonly inference: string;
  readonly lags?: number;
}

function driscollKraayVariance({ fit, period, cluster }: PanelModel, options: Options, notes: Notes): ModelVariance {
  if (!period)
    throw new InputError(
      'Driscoll-Kraay errors ("driscollKraay") need periods, which the between model averages away. Choose another variance.',
    );
  const periods = periodsInUse(period);
  if (periods < 3)
    throw new InputError(
      `Driscoll-Kraay errors ("driscollKraay") need at least 3 periods; this model has ${periods}. Choose another variance.`,
    );
  const { lags = Math.floor(periods ** 0.25 + 1e-9) } = options;
  if (lags >= periods)
    throw new InputError(`With ${periods} periods, "lags" can be at most ${periods - 1}; it is ${lags}.`);
  if (periods < 20)
    notes.warn(
      `Driscoll-Kraay errors rest on only ${periods} periods, and with fewer than 20 they tend to be too small. Compare with clustered errors.`,
    );
  if (options.df === 'satterthwaite') throw misplacedSatterthwaite('driscollKraay');
  const df = options.df ? fixedDf(chooseVariance({ vcov: 'iid', df: options.df }, [cluster]), fit) : periods - 1;
  notes.convention(
    'Driscoll-Kraay errors have Bartlett weights and the factor P/(P−1) × (N−1)/(N−K), as in fixest; plm has no factor.',
  );
  return {
    variance: withFixedDf(driscollKraay(fit, period, lags), df),
    inference: `Driscoll-Kraay standard errors, with ${counted(lags, 'lag')}`,
    lags,
  };
}

function modelVariance(model: PanelModel, options: Options, notes: Notes): ModelVariance {
  const { vcov, df } = options;
  if (vcov === 'driscollKraay') return driscollKraayVariance(model, options, notes);
  const choice = choiceFor(model, { vcov, df });
  return { variance: notedVariance(model.fit, choice, notes), inference: describeVariance(choice) };
}

export interface ModelReport extends ModelVariance {
  readonly model: PanelModel;
  readonly reporter: Reporter;
  readonly terms: readonly string[];
  readonly contrasts: Matrix;
  readonly rows: readonly EstimateRow[];
}

function noteUnidentified(name: ModelName, { panel }: PanelModels, { names, fit }: PanelModel, notes: Notes): void {
  const asked = panel.covariates.names;
  const kept = [...asked.keys()].filter((place) => fit.kept.some((column) => names[column] === asked[place]));
  const advice = ['within', 'firstDifference'].includes(name)
    ? 'constant within units, or collinear with other terms. The Mundlak model (mundlak) estimates covariates that never change'
    : 'collinear with earlier terms in this model';
  keptNames(asked, kept, notes, advice);
  if (kept.length > 0) return;
  throw new InputError(
    `No regressor is left: the ${name} model cannot estimate ${listed(asked.map(quoted))}, being ${advice}.`,
  );
}

export function reportModel(name: ModelName, models: PanelModels, notes: Notes): ModelReport {
  const model = models[name]();
  const { fit, names } = model;
  noteUnidentified(name, models, model, notes);
  requireResidualDf(fit);
  const found = modelVariance(model, models.options, notes);
  const reporter = new Reporter(fit, found.variance, models.options.level, notes);
  const places = [...fit.kept.keys()].filter((term) => names[fit.kept[term]] !== UNLISTED);
  const terms = places.map((term) => names[fit.kept[term]]);
  const contrasts = selecting(fit.kept.length, places);
  return { ...found, model, reporter, terms, contrasts, rows: reporter.rows(terms, contrasts) };
}
