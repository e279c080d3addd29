import type { RunContext } from '../../../contract/context';
import type { Notes } from '../../../contract/notes';
import type { Fit } from '../../../contract/result';
import { counted, quoted } from '../../../contract/wording';
import { extent } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { MOST_LISTED_CELLS } from '../cells';
import { joinQuantiles, quantileRows, quantilesOf } from '../quantiles';
import { gridsAt } from './grids';
import type { Options } from './options';
import { prepareSample, type Sample } from './prepare';
import { present } from './present';
import { report, type Study, studyOf, wasSearched } from './tables';
import { tune } from './tuning';

function warnOfFit(study: Study, { problem }: Sample, options: Options, notes: Notes): void {
  const { tau, fit, best, points } = study;
  const warn = (message: string): void =>
    notes.warn(problem.squared ? `For the mean, ${message}` : `At quantile ${tau}, ${message}`);
  if (!(fit.solution.gap < options.tol)) {
    const gap = fit.solution.gap.toExponential(1);
    warn(`the fit did not converge: the objective may exceed its minimum by a share of ${gap}. Raise "maxIter".`);
  }
  const rough = points.filter((point) => point !== fit && point.solution.gap >= Math.max(1e-4, options.tol));
  if (rough.length)
    warn(
      `${counted(rough.length, 'fit')} on the grid did not converge, so BIC may have chosen wrongly. Raise "maxIter".`,
    );
  for (const name of ['nu1', 'nu2'] as const) {
    const [least, most] = extent(study[name]);
    if (least === most || ![least, most].includes(best.setting[name])) continue;
    const emptied =
      name === 'nu1' ? best.nonzero === 0 && 'every penalised covariate' : best.rank === 0 && 'every factor';
    const edge = `the ${best.setting[name] === most ? 'largest' : 'smallest'} ${quoted(name)}, on the edge of its grid`;
    const units = name === 'nu1' ? 'Try a smaller "bicC1", or the' : 'BIC depends on units: try the';
    warn(
      emptied
        ? `BIC chose ${edge}, and drops ${emptied}. ${units} outcome in smaller units.`
        : `BIC chose ${edge}. List values beyond it to see if they do better.`,
    );
  }
  if (fit.rank > Math.min(problem.units, problem.periods) / 2) {
    warn(`the latent part has rank ${fit.rank}, over half of what is possible, and is fitting noise. Raise "nu2".`);
  }
}

function addConventions(studies: readonly Study[], { names }: Sample, options: Options, notes: Notes): void {
  if (names.length)
    notes.convention(
      'There are no standard errors: the coefficients are selected and shrunk, and the paper proves only rates for them.',
    );
  if (options.standardize && names.length)
    notes.convention('Coefficients are for one standard deviation of each covariate.');
  if (studies.some(wasSearched)) {
    notes.convention(
      'BIC depends on the units of the outcome: in percent it keeps covariates and factors that it drops in fractions.',
    );
  }
  if (options.lowRank && !options.intercept && studies.some(({ tau }) => tau !== 0.5)) {
    notes.convention(
      'With no intercept, the level of the quantile falls to the latent part, where it takes a factor and is shrunk towards zero.',
    );
  }
  if (studies.some(({ points, nu1, nu2 }) => points.length < nu1.length * nu2.length)) {
    notes.convention(
      'The smallest rank penalties were skipped, since the charge for the rank alone had reached the best BIC.',
    );
  }
}

export async function estimateLatentQuantile(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const sample = prepareSample(data, options, notes);
  const { problem } = sample;
  const tau = problem.squared ? 0.5 : options.tau;
  if (problem.squared) notes.convention('The squared loss fits the mean, so the quantile plays no part.');
  const tuned = await tune(
    problem,
    quantilesOf(tau).map((one) => gridsAt(one, problem, options)),
    options,
    context,
  );
  const { nu1Multiple, nu2Multiple } = options;
  const scaled = tuned.map(({ tau, best: { setting } }) => ({
    tau,
    nu1: [setting.nu1 * nu1Multiple],
    nu2: [setting.nu2 * nu2Multiple],
  }));
  const final = nu1Multiple === 1 && nu2Multiple === 1 ? tuned : await tune(problem, scaled, options, context);
  const studies = tuned.map((one, q) => studyOf(one, final[q].best));
  for (const study of studies) warnOfFit(study, sample, options, notes);
  addConventions(studies, sample, options, notes);

  const fewCells = problem.units * problem.periods * studies.length <= MOST_LISTED_CELLS;
  if (!fewCells) notes.warn('There are too many cells to list the fitted values. Save them as a column to get them.');
  const reports = studies.map((study) => report(study, sample, fewCells && !context.brief));
  const { tables, scalars } = joinQuantiles(tau, reports);
  const summary = quantileRows(reports).map((row) => (problem.squared ? { ...row, label: 'Mean' } : row));
  return {
    tables: { ...tables, quantiles: summary },
    scalars: { ...scalars, observations: problem.y.length, units: problem.units, periods: problem.periods },
    present: () => present(studies, sample),
  };
}
