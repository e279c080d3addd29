import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted, rounded } from '../../../contract/wording';
import { largestMagnitude } from '../../../numerics/vector';
import { sumsOfSquares } from '../projection';
import { commonComponent } from '../structure';
import type { Estimated } from './estimate';
import type { InferencePlan } from './inference';
import { firstStageFits, partialledOut } from './instrumented';
import { type FactorFit, isSound, projected } from './problem';
import type { Sample } from './sample';

const trouble = (fit: FactorFit): string =>
  fit.degenerate
    ? `imputes values as large as ${rounded(largestMagnitude(commonComponent(fit).data))} for missing cells, far beyond any observed`
    : 'does not converge';

/** The sound fits that end at different sums of squares, lowest first. */
export function distinctMinima({ ends }: Estimated): FactorFit[] {
  const sound = ends.filter(isSound).sort((a, b) => a.ssr - b.ssr);
  return sound.filter((fit, place) => place === 0 || fit.ssr > sound[place - 1].ssr * (1 + 1e-6));
}

export function warnAboutSearch(estimated: Estimated, notes: Notes): void {
  const { fit, abandoned, problem } = estimated;
  if (abandoned) {
    notes.warn(
      `With ${counted(problem.rank, 'factor')}, exact least squares ${trouble(abandoned)}: its minimum may not exist. ` +
        'EM imputation, which stops early, was used in its place, and its estimates can depend on where it stops. ' +
        'Compare with fewer factors, or drop the units with the shortest histories.',
    );
  }
  if (!isSound(fit)) {
    notes.warn(
      `The search ${trouble(fit)}, so these estimates are not a reliable minimum. Use fewer factors, or another treatment of missing cells.`,
    );
  }
  const minima = distinctMinima(estimated).length;
  if (minima > 1)
    notes.warn(
      `The starts end at ${minima} different minima. The lowest is reported; compare the others in their table.`,
    );
}

/** Each endogenous regressor's first-stage F, once the factors and the covariates are taken out. */
function weakRegressors({ problem, fit }: Estimated, { instruments, names }: InferencePlan): string[] {
  if (!instruments) return [];
  const [x, fits] = [projected(problem, fit), firstStageFits(problem, fit, instruments)];
  return names.slice(0, instruments.endogenous).filter((_, k) => {
    const covariates = x.slice(instruments.endogenous);
    const [whole, explained] = sumsOfSquares([x[k], fits[k]].map((values) => partialledOut(covariates, values)));
    return explained / instruments.z.length < (10 * (whole - explained)) / problem.cells;
  });
}

export function warnAboutModel(
  { panel, clusters }: Sample,
  estimated: Estimated,
  plan: InferencePlan,
  notes: Notes,
): void {
  const { cells, joint, rank, effects } = estimated.problem;
  const length = cells / panel.unit.count;
  if (length < 15) {
    notes.warn(
      `Units are seen for ${rounded(length)} periods on average. With under 15, tests reject far too often. ` +
        'The method for short dynamic panels (short-dynamic) is made for this case.',
    );
  }
  if (!joint && rank > 0 && effects.factors.cols > 0 && plan.bias.terms.includes('feedback')) {
    notes.warn(
      'The unit effects were removed beforehand, so the feedback correction misses their (Nickell) bias. ' +
        'Estimate the additive effects with the factors to correct it too.',
    );
  }
  if (plan.vcov === 'cluster' && clusters.count < 20) {
    notes.warn(
      `With only ${counted(clusters.count, 'cluster')}, normal tests on clustered errors reject too often. Compare robust errors.`,
    );
  }
  const weak = weakRegressors(estimated, plan);
  if (weak.length) {
    notes.warn(
      `The instruments are weak for ${listed(weak.map(quoted))} (first-stage F under 10), so the intervals may mislead.`,
    );
  }
}
