import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { listed, quoted, rounded } from '../../../contract/wording';
import { type EstimateRow, estimateRow } from '../../../inference/rows';
import { range, sum } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { effectNames, knownEffects } from '../effects';
import { residualMaker, sumsOfSquares } from '../projection';
import { coefficientRows } from '../scores';
import { normalised } from '../structure';
import { factorTables } from '../tables';
import { infer } from './inference';
import { isContinuous, likelihoodOf } from './model';
import { fitWithoutFactors } from './no-factors';
import type { NonlinearOptions } from './options';
import { present } from './present';
import { refine, startFrom } from './refine';
import { buildSample, INTERCEPT, requireCells, type Sample } from './sample';
import { halves } from './second-step';
import { convexVersion, tune } from './tuning';

type Resolved = { [K in 'biasCorrection' | 'vcov']: NonNullable<NonlinearOptions[K]> };

function resolveDefaults({ family, biasCorrection, vcov }: NonlinearOptions): Resolved {
  if (family !== 'quantile') return { biasCorrection: biasCorrection ?? 'analytical', vcov: vcov ?? 'model' };
  if (biasCorrection === 'analytical') {
    throw new InputError(
      'The "analytical" bias correction is for likelihoods, and a "quantile" model has none. Use the jackknife.',
      [{ label: 'Use the jackknife', patch: { options: { biasCorrection: 'jackknife' } } }],
    );
  }
  if (vcov === 'model') {
    throw new InputError(
      'Standard errors from the "model" need a likelihood, and a "quantile" model has none. Use robust or clustered errors.',
      [{ label: 'Use robust errors', patch: { options: { vcov: 'robust' } } }],
    );
  }
  return { biasCorrection: biasCorrection ?? 'jackknife', vcov: vcov ?? 'robust' };
}

function warnAboutFactors({ cells: { x, observed }, names }: Sample, notes: Notes): void {
  const { rows: units, cols: periods } = observed;
  if (Math.min(units, periods) < 30) {
    notes.warn(
      `The theory needs many units and many periods, and there are ${units} and ${periods}. With under 30 of either, bias may remain after the correction.`,
    );
  }
  const sizes = sumsOfSquares(x);
  for (const [effects, over] of [
    ['unit', 'time'],
    ['time', 'units'],
  ] as const) {
    const left = sumsOfSquares(x.map(residualMaker(observed, knownEffects(effects, units, range(periods)))));
    const flat = names.filter((name, k) => name !== INTERCEPT && left[k] <= 1e-20 * sizes[k]);
    if (flat.length)
      notes.warn(
        `The factors can absorb ${listed(flat.map(quoted))}, constant over ${over}. Read such a coefficient with care.`,
      );
  }
}

/** The square roots of the variances of random coefficients, by the delta method. */
const deviationRows = (coefficients: readonly EstimateRow[], level: number, notes: Notes): Row[] =>
  coefficients
    .filter(({ term }) => term.startsWith('var:'))
    .map(({ term, estimate, se }) => {
      const name = term.slice('var:'.length);
      if (estimate > 1e-6 * (se ?? 0))
        return estimateRow(name, Math.sqrt(estimate), se && se / (2 * Math.sqrt(estimate)), level);
      notes.warn(
        `The variance of the coefficient on ${quoted(name)} is estimated at or below zero, so it gets no test. Consider holding it fixed.`,
      );
      return { term: name, estimate: 0, atBoundary: true };
    });

const jackknifed = (full: Float64Array, parts: readonly Float64Array[]): Float64Array =>
  full.map((value, k) => 3 * value - sum(parts.map((part) => part[k])) / 2);

export async function run(data: Frame, options: NonlinearOptions, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const { level, lags } = options;
  const { biasCorrection, vcov } = resolveDefaults(options);
  const sample = buildSample(data, options, notes);
  const { panel, names, cells } = sample;
  const { family, y, observed } = cells;
  const { reported } = likelihoodOf(cells);

  const plain = fitWithoutFactors(sample, convexVersion(cells));
  const tuned = options.factors === 0 ? undefined : await tune(cells, plain, options, context);
  const rank = tuned?.rank ?? 0;
  requireCells(panel, observed, cells.known, rank);
  if (rank > 0) warnAboutFactors(sample, notes);
  const start = tuned && rank > 0 ? startFrom(tuned) : plain;
  const { fit, ridge, halfEstimates } = await refine(sample, start, biasCorrection === 'jackknife', options, context);

  const inferred = infer(cells, fit, { names, vcov, lags, observedInformation: options.information === 'observed' });
  const { covariance, unitBias, timeBias, dispersion } = inferred;
  if (family.name === 'poisson' && vcov === 'model' && dispersion > 1.25) {
    notes.warn(
      `The counts vary ${rounded(dispersion)} times as much as a Poisson model allows, so its standard errors are too small. Use robust or clustered errors.`,
    );
  }
  if (lags > 0 && biasCorrection !== 'analytical')
    notes.warn('The feedback bandwidth is used only by the analytical correction.');
  const uncorrected = reported(fit.slopes);
  const analytical = biasCorrection === 'analytical';
  const corrected = halfEstimates
    ? jackknifed(uncorrected, halfEstimates)
    : uncorrected.map((value, k) => (analytical ? value - unitBias[k] - timeBias[k] : value));
  const coefficients = coefficientRows(names, corrected, covariance, level);
  const second = coefficientRows(names, uncorrected, covariance, level);
  const firstStep = tuned && coefficientRows(names, reported(tuned.first.slopes), undefined, level);
  const singularValues = tuned && range(options.maxFactors + 1).map((k) => tuned.first.pi.values[k] ?? 0);
  const lowRank = normalised(fit.structure);

  return {
    tables: {
      coefficients,
      randomSd: deviationRows(coefficients.slice(cells.x.length), level, notes),
      secondStep: second.map(({ term, estimate, se }) => ({ term, estimate, se })),
      firstStep,
      bias: analytical ? names.map((term, k) => ({ term, unit: unitBias[k], time: timeBias[k] })) : [],
      jackknife:
        halfEstimates &&
        names.map((term, k) => ({
          term,
          ...Object.fromEntries(halves.map((half, place) => [half, halfEstimates[place][k]])),
        })),
      singularValues: singularValues?.map((value, k) => ({ term: String(k + 1), value })),
      penaltyPath: tuned?.path.map((point, k) => ({ term: String(k), ...point })),
      ...factorTables(panel, lowRank),
    },
    scalars: {
      observations: sum(observed.data),
      units: y.rows,
      periods: y.cols,
      droppedUnits: sample.droppedUnits,
      factors: rank,
      thresholdRank: tuned?.thresholdRank,
      penalty: tuned?.first.penalty,
      penaltyMax: tuned?.penaltyMax,
      firstStepObjective: tuned && tuned.first.loss + tuned.first.penalty * sum(tuned.first.pi.values),
      firstStepLoss: tuned?.first.loss,
      loss: fit.local.loss / y.data.length,
      ridge,
      noiseScale: isContinuous(family.name) ? cells.scale : undefined,
      bandwidth: family.name === 'quantile' ? family.bandwidth : undefined,
    },
    inference: {
      model: 'model-based standard errors',
      robust: 'robust standard errors',
      cluster: `standard errors clustered by ${panel.unit.name}`,
    }[vcov],
    fixedEffects: effectNames(options.effects, panel),
    present() {
      const versions = { coefficients, second: biasCorrection === 'none' ? [] : second, firstStep };
      return present({
        sample,
        ...versions,
        plain,
        fit,
        tuned,
        singularValues,
        predicted: inferred.predicted,
        lowRank,
        level,
      });
    },
  };
}
