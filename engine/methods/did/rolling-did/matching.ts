import type { Notes } from '../../../contract/notes';
import { forwardSolveMatrix, orderedCholesky } from '../../../numerics/cholesky';
import { logistic } from '../../../numerics/distributions';
import { fromRows, rowOf, scale } from '../../../numerics/matrix';
import { type Columns, gramOfColumns } from '../../../numerics/products';
import { centred, difference, dot, gather, mean, range, sum } from '../../../numerics/vector';
import { rowsWhere } from '../../../panel/table';
import { groupsOf } from '../cells/estimators';
import { normalEquations } from '../cells/normal-equations';
import type { CellSample } from '../cells/sample';
import type { Score } from '../cells/score';
import { locate, type Located, Neighbourhoods } from './neighbourhoods';
import type { Options } from './options';
import { overlappingScore } from './weighting';

/** Coordinates in which Euclidean distance is the Mahalanobis distance. */
function whitened(covariates: Columns): Columns {
  const deviations = covariates.map(centred);
  const factor = orderedCholesky(scale(gramOfColumns(deviations), 1 / (deviations[0].length - 1)));
  if (factor.kept.length === 0) return [new Float64Array(deviations[0].length)];
  const white = forwardSolveMatrix(factor, fromRows(factor.kept.map((place) => deviations[place])));
  return range(white.rows).map((row) => rowOf(white, row));
}

/**
 * What estimating the score adds to the variance, g'Bg - c'Bc: Abadie and Imbens (2016), in the form that Stata's
 * teffects uses. `groups` holds the controls, then the treated.
 */
function scoreCorrection(
  { x, treated }: CellSample,
  raw: Columns,
  scores: Float64Array,
  groups: readonly Located[],
  neighbours: number,
): (y: Float64Array, effect: number) => number {
  const slopes = scores.map((p) => p * (1 - p));
  const information = normalEquations(gramOfColumns(x, slopes));
  const byCovariates = groups.map(({ members }) => locate(raw, members));
  const sides = groups.map((group, side) => ({
    own: new Neighbourhoods(group, group, 2),
    ownAndSelf: new Neighbourhoods(group, group, 3),
    opposite: new Neighbourhoods(group, groups[1 - side], 2),
    alike: new Neighbourhoods(byCovariates[side], byCovariates[1 - side], neighbours),
  }));
  return (y, effect) => {
    const [c, g] = [new Float64Array(x.length), new Float64Array(x.length)];
    sides.forEach(({ own, ownAndSelf, opposite, alike }, side) => {
      const sign = 2 * side - 1;
      const [withSelf, other, matched] = [ownAndSelf.means(y), opposite.means(y), alike.means(y)];
      x.forEach((column, j) => {
        const [ofTreated, ofControls] = (side ? [own, opposite] : [opposite, own]).map((near) =>
          near.covariances(column, y),
        );
        groups[side].members.forEach((row, i) => {
          const peers = (withSelf[i] * ownAndSelf.sizes[i] - y[row]) / (ownAndSelf.sizes[i] - 1);
          const odds = scores[row] / (1 - scores[row]);
          c[j] +=
            slopes[row] * (column[row] * (sign * (peers - other[i]) - effect) + ofTreated[i] + ofControls[i] * odds);
          g[j] += slopes[row] * column[row] * (sign * (y[row] - matched[i]) - effect);
        });
      });
    });
    return (dot(g, information.solve(g)) - dot(c, information.solve(c))) / sum(treated) ** 2;
  };
}

export interface Matcher {
  readonly score?: Score;
  /** The standard error is NaN when a group has a single unit. */
  estimate(outcome: Float64Array): { estimate: number; se: number };
}

/** Matching with replacement, and the variance of Abadie and Imbens (2006). `raw` holds the covariates as given. */
export function fitMatching(
  sample: CellSample,
  raw: Columns,
  { estimator, neighbours }: Options,
  notes: Notes,
): Matcher {
  groupsOf(sample);
  const score = estimator === 'psm' ? overlappingScore(sample) : undefined;
  const space = score ? [score.index.map(logistic)] : whitened(sample.x.slice(1));
  const [controls, treated] = [0, 1].map((side) =>
    locate(
      space,
      rowsWhere(sample.treated.length, (row) => sample.treated[row] === side),
    ),
  );
  if (controls.members.length < neighbours)
    notes.warn(`Some cells have fewer than ${neighbours} controls; all of them are matched.`);
  const matches = new Neighbourhoods(treated, controls, neighbours);
  const amongControls = new Neighbourhoods(controls, controls, 2);
  const reuse = difference(
    matches.uses(1).map((uses) => uses * uses),
    matches.uses(2),
  );
  const correction = score && scoreCorrection(sample, raw, space[0], [controls, treated], neighbours);
  return {
    score,
    estimate(outcome) {
      const y = centred(outcome);
      const gaps = difference(gather(y, treated.members), matches.means(y));
      const estimate = mean(gaps);
      if (gaps.length < 2) return { estimate, se: NaN };
      const spread = centred(gaps);
      const plain = (dot(spread, spread) + dot(reuse, amongControls.covariances(y, y))) / gaps.length ** 2;
      const corrected = plain + (correction?.(y, estimate) ?? 0);
      if (corrected <= 0 && plain > 0)
        notes.warn(
          'In some cells the correction for the estimated score made the variance negative; it is left out there.',
        );
      return { estimate, se: Math.sqrt(corrected > 0 ? corrected : plain) };
    },
  };
}
