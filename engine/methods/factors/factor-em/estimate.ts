import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit } from '../../../contract/result';
import { counted, quoted, rounded } from '../../../contract/wording';
import { subtract } from '../../../numerics/matrix';
import { recompose } from '../../../numerics/svd';
import { dot } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { findUnits } from '../../../panel/sample';
import { placeOfLeast } from '../factor-number';
import { normalize, zeroFilled } from '../components';
import { complete, type Completion, observedShare } from './em';
import { forecastTable } from './forecast';
import { type Options, selectorLabels } from './options';
import { preparePanel, requireEnoughCells, type SeriesPanel } from './prepare';
import { present } from './present';
import { crossValidate, spectralRules } from './selection';
import { imputedRows, modelTables, selectionTables, type Study } from './tables';
import { type Fitted, variances } from './variance';

const MOST_IMPUTED_ROWS = 200_000;

type Selection = Pick<Study, 'choices' | 'spectrum' | 'validation'> & { readonly rank: number };

async function selectRank(panel: SeriesPanel, options: Options, context: RunContext): Promise<Selection> {
  const rule = options.factors;
  if (typeof rule === 'number' && context.brief) return { rank: rule, choices: {} };
  const validates = rule === 'cv' || rule === 'cvInitial' || panel.folds;
  const validation = validates ? await crossValidate(panel, options, context) : undefined;
  const spectrum = spectralRules(panel, options.criteriaBasis);
  const choices = {
    ...(validation && { cv: validation.cv.choice, cvInitial: validation.cvInitial.choice }),
    ...spectrum.choices,
  };
  if (typeof rule === 'number') return { rank: rule, choices, spectrum, validation };
  const rank = choices[rule];
  if (rank === undefined) {
    throw new InputError(
      `The rule "ed" needs ${panel.maxFactors + 5} series and periods: five more than "maxFactors". Lower that, or use another rule.`,
    );
  }
  if (rank === panel.maxFactors) {
    context.notes.warn(
      `${selectorLabels[rule]} chose ${rank}, the most allowed. Raise "maxFactors" to see if it wants more.`,
    );
  } else if (rank === 1 && (rule === 'er' || rule === 'gr')) {
    context.notes.warn(
      'The ratio rules choose one factor whenever the first dominates. Compare with cross-validation.',
    );
  }
  return { rank, choices, spectrum, validation };
}

function requireFullRank({ components: { values } }: Completion): void {
  const found = values.filter((value) => value > 1e-10 * values[0]).length;
  if (found === values.length) return;
  throw new InputError(`The series are exact combinations of ${counted(found, 'factor')}, so no more can be fitted.`, [
    { label: `Use ${counted(found, 'factor')}`, patch: { options: { factors: found } } },
  ]);
}

function warnOfDrift({ x, unit, time }: SeriesPanel, { common }: Fitted, notes: Notes): void {
  let [observed, imputed, place] = [0, 0, 0];
  for (let cell = 0; cell < x.data.length; cell++) {
    if (!Number.isNaN(x.data[cell])) observed = Math.max(observed, Math.abs(x.data[cell]));
    else if (Math.abs(common.data[cell]) > imputed) [imputed, place] = [Math.abs(common.data[cell]), cell];
  }
  if (imputed <= 2 * observed) return;
  notes.warn(
    `The value imputed for ${quoted(unit.display(Math.floor(place / x.cols)))} in ${time.labels[place % x.cols]} is ` +
      `${rounded(imputed / observed)} times the largest standardized value observed. With long gaps, least squares can ` +
      'drift without bound: set "iterations" to "paper", or use fewer factors.',
  );
}

export async function estimateFactors(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const panel = preparePanel(data, options, notes);
  const { x, unit, time, observations, outliers } = panel;
  const named = context.brief ? undefined : (options.shownUnit ?? options.forecastUnit);
  const shownUnit = named === undefined ? placeOfLeast(panel.unitCounts) : findUnits(unit, [named])[0];
  const forecast = await forecastTable(panel, options, context);
  const { rank, ...selection } = await selectRank(panel, options, context);
  requireEnoughCells(panel, rank);

  const completion = complete(x, rank, options);
  const { z, components, iterations, converged } = completion;
  requireFullRank(completion);
  const common = recompose(components);
  const residuals = zeroFilled(subtract(x, common));
  const fit = { ...normalize(components), common, residuals, share: observedShare(x), iterations };
  if (!converged) {
    notes.warn(
      `The fit did not converge in ${counted(iterations, 'step')}. Raise "maxIterations", or use fewer factors.`,
    );
  }
  warnOfDrift(panel, fit, notes);
  const study: Study = { panel, fit, variance: variances(fit, options), level: options.level, ...selection };

  const listsImputed = x.data.length - observations <= MOST_IMPUTED_ROWS;
  if (!listsImputed)
    notes.warn('There are too many imputed values to list. Save the completed panel as a column to get them.');
  notes.convention('Every series must be stationary already: take growth rates or differences of trending ones.');
  const [ssr, total, filledTotal] = [residuals, zeroFilled(x), z].map(({ data: cells }) => dot(cells, cells));
  const r2 = 1 - ssr / total;
  return {
    tables: {
      ...selectionTables(study),
      ...modelTables(study),
      eigenvalues: Array.from(fit.eigenvalues, (value, k) => ({
        term: String(k + 1),
        value,
        share: (value * z.data.length) / filledTotal,
      })),
      imputed: listsImputed ? imputedRows(study) : undefined,
      forecast,
    },
    scalars: {
      units: unit.count,
      periods: time.count,
      observations,
      observedShare: fit.share,
      outliers,
      factors: rank,
      iterations,
      mse: ssr / observations,
      r2,
      thresholdUsed: study.variance.thresholdUsed,
    },
    inference:
      options.se === 'robust'
        ? 'standard errors robust to correlated series'
        : 'standard errors for independent series',
    present: () => present(study, options.factors, r2, shownUnit),
  };
}
