import type { Workspace } from '../../../contract/context';
import { defineTask } from '../../../contract/task';
import { submatrix } from '../../../numerics/matrix';
import { multiply } from '../../../numerics/products';
import { bfgs } from '../../../numerics/quasi-newton';
import { largestMagnitude, range } from '../../../numerics/vector';
import { solveKept, whitened } from '../slopes';
import { coefficientInformation, collect, type Equations, errorMap } from './equations';
import { concentrate, type Estimate, omegaBounds, omegaInverse } from './likelihood';

export interface Surface {
  readonly equations: Equations;
  readonly factors: number;
  /** Ties γ to ω by ω = 2 / (1 + γ). */
  readonly stationary: boolean;
}

export interface Peak extends Estimate {
  readonly logLik: number;
  readonly converged: boolean;
}

export const gammaOf = ({ phi }: Estimate): number => phi[phi.length - 1];

/** ω as a smooth function of a free number: logarithmic when large, and flat at each bound, so a bound can be a peak. */
function omegaScale(periods: number): {
  at(u: number): [omega: number, slope: number];
  placeOf(omega: number): number;
} {
  const [low, high] = omegaBounds(periods);
  const top = Math.asinh(Math.sqrt(high - low));
  return {
    at(u) {
      const s = top * Math.sin(u / top);
      return [low + Math.sinh(s) ** 2, Math.sinh(2 * s) * Math.cos(u / top)];
    },
    placeOf: (omega) => top * Math.asin(Math.min(1, Math.asinh(Math.sqrt(Math.max(omega - low, 0))) / top)),
  };
}

/** Quasi-Newton ascent in standard-error units, so that the units of the data do not matter. */
export function climb(surface: Surface, start: Estimate, tolerance: number, holdGamma = false): Peak {
  const { equations, factors, stationary } = surface;
  const last = start.phi.length - 1;
  const free = range(stationary || holdGamma ? last : last + 1);
  const first = concentrate(equations, factors, start);
  const information = submatrix(coefficientInformation(equations, first.precision), free, free);
  const { slopesAt, gradientOf } = whitened(information, start.phi.slice(0, free.length), 1);
  const scale = omegaScale(equations.periods);
  const unit = stationary && holdGamma ? 0 : 1 / Math.sqrt(equations.units);
  // A start exactly on a bound could not leave it.
  const origin = scale.placeOf(start.omega) + (tolerance > 1e-6 ? 1e-3 * unit : 0);
  function estimateAt(move: Float64Array): Estimate & { slope: number } {
    const [omega, slope] = scale.at(origin + unit * move[free.length]);
    const phi = start.phi.slice();
    phi.set(slopesAt(move.subarray(0, free.length)));
    if (stationary) phi[last] = 2 / omega - 1;
    return { phi, omega, slope };
  }
  const found = bfgs(
    (move, gradient) => {
      const at = estimateAt(move);
      const { logLik, phiScore, omegaScore } = concentrate(equations, factors, at);
      const alongOmega = omegaScore - (stationary ? (2 * phiScore[last]) / at.omega ** 2 : 0);
      gradient.set(gradientOf(phiScore.subarray(0, free.length)));
      gradient[free.length] = alongOmega * at.slope * unit;
      for (let j = 0; j < gradient.length; j++) gradient[j] = -gradient[j];
      // The offset keeps the value large enough for the line search to tell rounding from a rise.
      return Number.isFinite(logLik) ? first.logLik - logLik + 1e4 * equations.units : Infinity;
    },
    new Float64Array(free.length + 1),
    { gradientTolerance: tolerance, maxIterations: tolerance > 1e-6 ? 400 : 150 },
  );
  const { phi, omega } = estimateAt(found.x);
  const { logLik } = concentrate(equations, factors, { phi, omega });
  return { phi, omega, logLik, converged: largestMagnitude(found.gradient) <= Math.max(tolerance, 1e-4) };
}

/** The rest of φ by generalised least squares at the given γ and ω. */
function startAt(equations: Equations, gamma: number, omega: number): Estimate {
  const phi = new Float64Array(equations.placements.length);
  const rest = range(phi.length - 1);
  phi[rest.length] = gamma;
  const precision = omegaInverse(omega, equations.periods);
  const scores = collect(
    equations,
    multiply(precision, multiply(errorMap(equations, phi), equations.moments)),
    equations.units,
  );
  phi.set(
    solveKept(submatrix(coefficientInformation(equations, precision), rest, rest), scores.subarray(0, rest.length)),
  );
  return { phi, omega };
}

const GAMMAS = [-0.6, -0.2, 0.2, 0.5, 0.8, 1, 1.2, 1.5];
const OMEGAS = [1.05, 1.5, 2.5];
const ROUGH = 1e-3;

function startGrid({ periods }: Equations, stationary: boolean): [gamma: number, omega: number][] {
  if (!stationary) return GAMMAS.flatMap((gamma) => OMEGAS.map((omega): [number, number] => [gamma, omega]));
  return GAMMAS.filter((gamma) => gamma < 1 + 1.99 / (periods - 1)).map((gamma) => [gamma, 2 / (1 + gamma)]);
}

interface Starts extends Omit<Surface, 'factors'> {
  /** Starts for each number of factors: the grid, then the random ones. */
  readonly each: number;
  readonly mostFactors: number;
}

const climbFromStart = defineTask('short-dynamic/start', ({ equations, stationary, each, mostFactors }: Starts) => {
  const grid = startGrid(equations, stationary);
  return (index, random) => {
    const drawn = 0.999 * (2 * random.uniform() - 1);
    const [gamma, omega] = grid[index % each] ?? [drawn, stationary ? 2 / (1 + drawn) : 1 + random.uniform()];
    const factors = Math.min(mostFactors, Math.floor(index / each));
    return climb({ equations, stationary, factors }, startAt(equations, gamma, omega), ROUGH);
  };
});

/** Highest first, each peak once. Peaks that tie, as in a saturated model, are ordered by nearness of γ to one half. */
function distinct(peaks: readonly Peak[]): Peak[] {
  const away = (peak: Peak): number => Math.abs(gammaOf(peak) - 0.5);
  const ordered = peaks
    .filter(({ logLik }) => Number.isFinite(logLik))
    .sort((a, b) => (Math.abs(a.logLik - b.logLik) < 1e-7 ? away(a) - away(b) : b.logLik - a.logLik));
  const same = (a: Peak, b: Peak): boolean =>
    Math.abs(gammaOf(a) - gammaOf(b)) < 2e-3 && Math.abs(a.logLik - b.logLik) < 1e-3;
  return ordered.filter((peak, place) => ordered.findIndex((other) => same(peak, other)) === place);
}

/** The peaks for each number of factors up to `mostFactors`. Each also climbs from the one before, so ℓ never falls. */
export async function findPeaks(
  { equations, stationary, factors: mostFactors }: Surface,
  randomStarts: number,
  workspace: Workspace,
): Promise<Peak[][]> {
  const each = startGrid(equations, stationary).length + randomStarts;
  const starts = { equations, stationary, each, mostFactors };
  const ends = await workspace.map(climbFromStart, starts, each * (mostFactors + 1), { label: 'Searching for peaks' });
  const peaks: Peak[][] = [];
  for (let factors = 0; factors <= mostFactors; factors++) {
    const surface = { equations, stationary, factors };
    const rough = ends.slice(factors * each, (factors + 1) * each);
    if (peaks[factors - 1]?.length) rough.push(climb(surface, peaks[factors - 1][0], ROUGH));
    const polished = distinct(distinct(rough).map((peak) => climb(surface, peak, 1e-8)));
    peaks.push(polished.filter((peak, place) => place === 0 || peak.converged));
  }
  return peaks;
}

/** The highest log likelihood at each γ, following the ridge outward from each of the top peaks. */
export function profileLikelihood(surface: Surface, peaks: readonly Peak[], gammas: readonly number[]): number[] {
  const best = gammas.map(() => -Infinity);
  for (const peak of peaks.slice(0, 3)) {
    const above = range(gammas.length).filter((place) => gammas[place] >= gammaOf(peak));
    for (const places of [above, range(gammas.length - above.length).reverse()]) {
      let from: Estimate = peak;
      for (const place of places) {
        const phi = from.phi.slice().fill(gammas[place], -1);
        const reached = climb(
          surface,
          { phi, omega: surface.stationary ? 2 / (1 + gammas[place]) : from.omega },
          0.02,
          true,
        );
        if (!Number.isFinite(reached.logLik)) break;
        best[place] = Math.max(best[place], reached.logLik);
        from = reached;
      }
    }
  }
  return best;
}
