import type { Notes } from '../../../contract/notes';
import { counted, quoted, rounded } from '../../../contract/wording';
import { findSpike } from './iterate';
import type { Options } from './options';
import type { SeriesPanel } from './prepare';
import type { Smoothed } from './smooth';
import type { Study } from './tables';

type Warn = (message: string) => void;

function warnOfSmoothing({ converged, errors, bandwidth, spread }: Smoothed, warn: Warn): void {
  if (!converged) warn('the smoothed fit did not converge. Widen "bandwidth".');
  if (bandwidth <= spread) {
    warn(
      `the bandwidth is within the residuals' spread of ${rounded(spread)}, where the smoothed loss has many local minima. Widen "bandwidth".`,
    );
  }
  if (errors.factors.data.some(Number.isNaN) || errors.loadings.data.some(Number.isNaN)) {
    warn('some series or periods have too few residuals near zero for a standard error. Widen "varianceBandwidth".');
  }
}

function warnOfFit(
  { tau, fit, trials, model, smoothed }: Study,
  { unit, time }: SeriesPanel,
  options: Options,
  warn: Warn,
): void {
  const count = model.eigenvalues.length;
  const runs = [fit, ...trials];
  if (runs.some(({ converged }) => !converged))
    warn(`the fit did not converge in ${counted(options.maxIter, 'sweep')}. Raise "maxIter".`);
  if (runs.some(({ exact }) => !exact))
    warn('some regressions were too ill-conditioned to solve exactly. Use fewer factors.');
  if (typeof options.factors !== 'number' && count === options.maxFactors) {
    warn(`the rule chose ${count}, the most allowed. Raise "maxFactors" to see if it wants more.`);
  }
  if (Math.min(tau, 1 - tau) * Math.min(unit.count, time.count) < 2 * count) {
    warn(
      `too few observations lie in the tail to pin down ${counted(count, 'factor')}. Use a less extreme quantile, or fewer factors.`,
    );
  }
  const spikeIn = (spike: ReturnType<typeof findSpike>, where: string): void => {
    if (!spike) return;
    const place =
      spike.side === 'factors'
        ? `${time.name} ${time.labels[spike.place]}`
        : `${unit.name} ${quoted(unit.display(spike.place))}`;
    warn(
      `${place} makes up over half of factor ${spike.factor + 1}${where}, which may be an outlier and not a common force. Try more "starts".`,
    );
  };
  spikeIn(findSpike(model), '');
  const own = options.factors === 'rank' && trials[0] !== fit ? findSpike(trials[0]) : undefined;
  if (own && own.factor < count && !findSpike(model)) spikeIn(own, ' in the fit that counts the factors');
  if (smoothed) warnOfSmoothing(smoothed, warn);
}

export function addNotes(studies: readonly Study[], panel: SeriesPanel, options: Options, notes: Notes): void {
  for (const study of studies)
    warnOfFit(study, panel, options, (message) => notes.warn(`At quantile ${study.tau}, ${message}`));
  if (typeof options.factors !== 'number' && Math.min(panel.unit.count, panel.time.count) < 100) {
    notes.warn(
      'With fewer than 100 series or periods, the rules often miscount the factors. Judge the count by the plot as well.',
    );
  }
  if (options.factors === 'ic' && !options.standardize && options.threshold === undefined) {
    notes.warn(
      "The criterion's charge for a factor is in the units of the data, so the count depends on them. Standardize the series.",
    );
  }
  notes.convention(
    'Every series must be stationary already. There is no intercept: away from the median, a constant counts as a factor.',
  );
  if (options.smooth)
    notes.convention('Standard errors assume that, given the factors, errors are independent over series and periods.');
}
