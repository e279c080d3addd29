import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { counted, quoted, rounded } from '../../../contract/wording';
import { type EstimateRow, estimateRow } from '../../../inference/rows';
import { entry, type Matrix, rowOf, scale, scaleColumns, toColumns } from '../../../numerics/matrix';
import { multiplyVector } from '../../../numerics/products';
import { sum, tabulate } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { deltaRow, type Dynamic, longRunRow } from '../dynamics';
import { lagName, warnIfUneven } from '../wording';
import { covarianceOf } from './covariance';
import { errorMap } from './equations';
import { concentrate, type Estimate, factorMatrix, omegaBounds } from './likelihood';
import type { ShortOptions } from './options';
import { present } from './present';
import { buildSample, type Sample } from './sample';
import { findPeaks, gammaOf, type Peak } from './search';
import { selectFactors, testLevel } from './selection';

/** Puts back the time effects that the search concentrated out: each equation's mean error without them. */
function withIntercepts({ equations, searched, intercepts }: Sample, { phi, omega }: Estimate): Estimate {
  if (searched === equations) return { phi, omega };
  const whole = new Float64Array(intercepts + phi.length);
  whole.set(phi, intercepts);
  whole.set(multiplyVector(errorMap(equations, whole), rowOf(equations.moments, 0)));
  return { phi: whole, omega };
}

function isAtBound({ omega }: Estimate, periods: number): boolean {
  const [low, high] = omegaBounds(periods);
  return omega < low + 1e-6 || omega > high - 1e-2;
}

function covarianceAt(
  sample: Sample,
  factors: number,
  peak: Peak,
  stationary: boolean,
  robust: boolean,
): Matrix | undefined {
  const { equations, data } = sample;
  if (isAtBound(peak, equations.periods)) return undefined;
  return covarianceOf({ equations, factors, stationary }, data, withIntercepts(sample, peak), robust);
}

/** Past this many differences, the errors for every number of factors cost too much for a side plot. */
const MOST_PERIODS_PLOTTED = 25;

function checkRequest({ covariates, equations }: Sample, { factors, stationary }: ShortOptions): void {
  const { periods, moments } = equations;
  const searches = factors === 'mtlr' ? periods - 1 : Math.min(factors, periods) + 1;
  if (searches * periods * (moments.cols ** 2 + 20 * periods ** 2) > 1e9) {
    throw new InputError(
      `With ${periods} differences and ${counted(covariates.length, 'covariate')} this search would take hours. Give a ` +
        'small number of factors, use fewer periods, or use interactive fixed effects (ife), made for long panels.',
    );
  }
  if (stationary && covariates.length) {
    throw new InputError('A "stationary" start is defined only without covariates. Turn it off, or remove them.', [
      { label: 'Leave the start free', patch: { options: { stationary: false } } },
    ]);
  }
  if (factors === 'mtlr' || factors <= periods - 2) return;
  throw new InputError(
    `With ${periods} differences at most ${counted(periods - 2, 'factor')} can be identified (the order condition), ` +
      `but "factors" is ${factors}. Use fewer factors or more periods.`,
    [{ label: `Use ${counted(periods - 2, 'factor')}`, patch: { options: { factors: periods - 2 } } }],
  );
}

function warnAbout(sample: Sample, peaks: readonly Peak[], factors: number, options: ShortOptions, notes: Notes): void {
  const { covariates, equations, panel } = sample;
  const [best, second] = peaks;
  const gamma = gammaOf(best);
  warnIfUneven(panel.time, notes);
  if (!best.converged) notes.warn('The search did not converge: the likelihood is nearly flat. Try fewer factors.');
  if (second) {
    notes.warn(
      `The likelihood has ${peaks.length} peaks. The highest, at persistence ${rounded(gamma)}, is reported; the next ` +
        `is at ${rounded(gammaOf(second))}, lower by ${rounded(Number((best.logLik - second.logLik).toFixed(4)))} in log likelihood. ` +
        'Look at the profile likelihood before relying on either.',
    );
  }
  if (factors === equations.periods - 2) {
    notes.warn(
      `${counted(factors, 'factor')} is the most that ${equations.periods} differences allow, so the error covariance is ` +
        'saturated and different values of persistence can fit equally well. Use more periods if you can.',
    );
  }
  if (options.initial === 'mean' && covariates.length) {
    notes.warn(
      'Projecting the first change on time means is only approximate. Use every change if you have the units.',
    );
  }
  if (covariates.length === 0 && equations.periods <= 5 && gamma >= 0.7) {
    notes.warn(
      'With no covariate, so few periods and high persistence, a 5% test of persistence rejects a true value 12 to 28% ' +
        "of the time in the paper's simulations. Read the interval as too narrow.",
    );
  }
  if (gamma >= 1 && covariates.length)
    notes.warn('Persistence is 1 or more, so there is no long-run effect to report.');
}

/** The speed of convergence −ln γ / τ and the half-life, in the units of the time column. */
function convergenceRows(model: Dynamic, { values }: Sample['panel']['time']): Row[] {
  const [place] = model.lags;
  const gamma = model.slopes[place];
  if (!(gamma > 0 && gamma < 1)) return [];
  const spacing = (values[values.length - 1] - values[0]) / (values.length - 1);
  const speed = -Math.log(gamma) / spacing;
  const row = (term: string, value: number, slope: number): Row =>
    deltaRow(
      model,
      term,
      value,
      tabulate(model.slopes.length, (k) => (k === place ? slope : 0)),
    );
  return [
    row('speed', speed, -1 / (gamma * spacing)),
    row('halfLife', Math.LN2 / speed, Math.LN2 / (speed ** 2 * gamma * spacing)),
  ];
}

export async function run(data: Frame, options: ShortOptions, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const { level, stationary, starts } = options;
  const sample = buildSample(data, options, notes);
  checkRequest(sample, options);
  const { panel, covariates, intercepts, searched: equations } = sample;
  const { units, periods } = equations;
  const robust = options.vcov === 'sandwich';

  const alpha = options.factors === 'mtlr' ? testLevel(equations, options) : undefined;
  const tested =
    alpha === undefined
      ? undefined
      : await findPeaks({ equations, stationary: false, factors: periods - 2 }, starts, context);
  const selection =
    tested &&
    selectFactors(
      tested.map(([best]) => best),
      periods,
      alpha!,
    );
  const factors = selection?.factors ?? (options.factors as number);
  const surface = { equations, stationary, factors };
  const byFactors = tested && !stationary ? tested : await findPeaks(surface, starts, context);
  const peaks = byFactors[factors];
  const [best] = peaks;
  warnAbout(sample, peaks, factors, options, notes);

  const covariance = covarianceAt(sample, factors, best, stationary, robust);
  if (!covariance) {
    const cause = isAtBound(best, periods)
      ? 'ω, the variance of the first change, is at its bound'
      : 'the Hessian is not positive definite';
    notes.warn(`Standard errors are withheld, because ${cause} at the highest peak. Try another number of factors.`);
  }
  const at = concentrate(equations, factors, best);
  const theta = Float64Array.of(...withIntercepts(sample, best).phi, best.omega, at.sigma2);
  const gammaAt = theta.length - 3;
  const firstSlope = gammaAt - covariates.length;
  const row = (term: string, place: number): EstimateRow =>
    estimateRow(term, theta[place], covariance && Math.sqrt(entry(covariance, place, place)), level);
  const bare = ({ term, estimate, se }: EstimateRow): Row => ({ term, estimate, se });
  const dynamic = { slopes: theta, covariance, lags: [gammaAt], level };
  const coefficients = [
    row(lagName(sample.outcome, 1), gammaAt),
    ...covariates.map((name, k) => row(name, firstSlope + k)),
  ];
  const q = factorMatrix(at, best.omega, factors);
  const paths = scale(
    scaleColumns(
      q,
      toColumns(q).map((path) => (sum(path) < 0 ? -1 : 1)),
    ),
    Math.sqrt(at.sigma2),
  );
  const waves = panel.time.labels.slice(1);
  notes.convention(
    `"Periods" counts the ${periods} first differences of ${quoted(panel.time.name)}, one fewer than the waves.`,
  );

  return {
    tables: {
      coefficients,
      longRun: gammaOf(best) < 1 ? covariates.map((name, k) => longRunRow(dynamic, name, firstSlope + k)) : [],
      convergence: convergenceRows(dynamic, panel.time),
      factorTests: selection?.rows,
      maxima: peaks.map((peak, place) => ({
        term: String(place + 1),
        gamma: gammaOf(peak),
        omega: peak.omega,
        logLik: peak.logLik,
      })),
      variance: [bare(row('omega', gammaAt + 1)), bare(row('sigma2', gammaAt + 2))],
      timeEffects: waves.slice(0, intercepts).map(row),
      projection: sample.projection.map((term, j) => row(term, intercepts + j)),
      factorPaths: waves.flatMap((wave, t) =>
        Array.from(rowOf(paths, t), (estimate, k) => ({ term: `${wave}:${k + 1}`, estimate })),
      ),
    },
    scalars: {
      observations: units * periods,
      units,
      periods,
      droppedUnits: sample.droppedUnits,
      factors,
      logLik: best.logLik,
      alpha,
    },
    inference: robust ? 'sandwich standard errors, by unit' : 'standard errors from the Hessian',
    fixedEffects: [panel.unit.name, ...(options.timeEffects ? [panel.time.name] : [])],
    present() {
      const persistence = byFactors.map(([peak], m) => {
        const spared = m === factors || periods > MOST_PERIODS_PLOTTED;
        const other = spared ? undefined : covarianceAt(sample, m, peak, stationary, robust);
        const own = m === factors ? covariance : other;
        return estimateRow(String(m), gammaOf(peak), own && Math.sqrt(entry(own, gammaAt, gammaAt)), level);
      });
      const eigenvalues = Array.from(at.eigenvalues, (value) => value / at.sigma2);
      return present({
        sample,
        surface,
        peaks,
        coefficients,
        persistence,
        tests: selection?.rows,
        eigenvalues,
        paths,
        level,
      });
    },
  };
}
