import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { counted } from '../../../contract/wording';
import { fitWithoutInstruments, type Model, type Settings } from './model';
import { momentsOf } from './moments';
import type { Options } from './options';
import { type FactorPanel, groupSize } from './panel';
import { fitQld } from './qld';
import type { Transformed } from './transform';

const momentCount = ({ y, instruments }: FactorPanel, count: number, twoWay: boolean): number =>
  (y.cols - count - Number(twoWay)) * instruments.length;

function requireEstimable(panel: FactorPanel, count: number, { estimator, twoWay }: Settings): void {
  const { prePeriods, instruments, x } = panel;
  if (count > prePeriods - Number(twoWay)) {
    throw new InputError(
      `${counted(count, 'factor')}${twoWay ? ' and unit effects' : ''} need ${count + Number(twoWay)} periods before anyone is ` +
        `treated; there are ${prePeriods}. Use fewer factors, or drop the earliest cohort.`,
    );
  }
  if (estimator !== 'qld') return;
  if (count + Number(x.length > 0) > instruments.length) {
    throw new InputError(
      `${counted(count, 'factor')}${x.length ? ' with covariates' : ''} ${count === 1 ? 'needs' : 'need'} ${counted(count + Number(x.length > 0), 'instrument')}; ` +
        `the model has ${instruments.length}. Add "instruments", or use fewer factors.`,
    );
  }
  const moments = momentCount(panel, count, twoWay);
  if (groupSize(panel, 0) <= moments) {
    throw new InputError(
      `With ${counted(count, 'factor')} there are ${moments} moment conditions, which need more never-treated units than the ` +
        `${groupSize(panel, 0)} here. Use fewer instruments or periods, or principal components.`,
    );
  }
}

/** The model with a given number of factors; known factors and averages bring their own. */
export function fitModel(panel: FactorPanel, transformed: Transformed, count: number, settings: Settings): Model {
  const { estimator, corrected } = settings;
  const used = estimator === 'known' ? panel.known.cols : estimator === 'cce' ? panel.proxies.length + 2 : count;
  requireEstimable(panel, used, settings);
  if (estimator === 'qld' && panel.instruments.length)
    return fitQld(panel, momentsOf(panel, transformed, corrected), used, settings);
  return fitWithoutInstruments(panel, transformed, used, settings);
}

/** The most factors that quasi-long differencing tries. */
export const mostFactors = ({ instruments, x, prePeriods }: FactorPanel): number =>
  Math.max(0, Math.min(instruments.length - Number(x.length > 0), prePeriods - 1));

/** Brown and Butts (2025), (12): adds factors until the moment conditions are not rejected. */
export function chooseModel(
  panel: FactorPanel,
  transformed: Transformed,
  settings: Settings,
  { factors, factorTestLevel }: Options,
  notes: Notes,
): { model: Model; factorTests: Row[] } {
  if (settings.estimator !== 'qld' || panel.instruments.length === 0) {
    return { model: fitModel(panel, transformed, factors === 'auto' ? 0 : factors, settings), factorTests: [] };
  }
  const [least, most] = factors === 'auto' ? [0, mostFactors(panel)] : [factors, factors];
  requireEstimable(panel, least, settings);
  const moments = momentsOf(panel, transformed, settings.corrected);
  const factorTests: Row[] = [];
  for (let count = least; ; count++) {
    const model = fitQld(panel, moments, count, settings);
    factorTests.push({ term: String(count), ...model.test });
    const rejected = model.test.p < factorTestLevel;
    if (rejected && count < most) continue;
    if (rejected)
      notes.warn(
        `The moment conditions are rejected with ${counted(count, 'factor')}${factors === 'auto' ? ', the most that can be fitted' : ''}. More factors or other instruments may be needed.`,
      );
    if (count === panel.instruments.length)
      notes.warn('There are as many factors as instruments, so this model cannot be tested. Add an instrument.');
    if (!model.converged)
      notes.warn(
        'The moment estimator did not converge, so the estimates are unreliable. Try fewer factors or covariates.',
      );
    if (model.singular)
      notes.warn(
        "The moments' covariance is singular, so the factor test is unreliable. Look for an outcome without noise, or a rare instrument.",
      );
    if (model.weakInstruments)
      notes.warn(
        'The instruments barely move one of the loadings, so the factors are poorly identified. Try fewer factors.',
      );
    if (groupSize(panel, 0) < 3 * momentCount(panel, count, settings.twoWay)) {
      notes.warn(
        'There are under three never-treated units for each moment condition, so the test and the errors are rough. Use fewer instruments.',
      );
    }
    return { model, factorTests };
  }
}
