import { pivotedCholesky } from '../../../numerics/cholesky';
import { rowGram } from '../../../numerics/products';
import { solveWeights } from '../../../numerics/weights';
import { requireConverged } from '../refits';
import { normalised, tunedWeights } from './draft-weights';
import { packageWeights } from './frank-wolfe';
import type { Options } from './options';
import { type Block, type Matching, type Penalties, type Side, sidesOf, uniform, type Weights } from './problems';

/** With far more rows than candidates, a square root of their Gram matrix poses the same problem. It overwrites `matching`. */
function compressed(matching: Matching): Matching {
  const { rows: count, cols: length, data } = matching.candidates;
  if (length < 200 || length < 4 * count) return matching;
  for (let j = 0; j < count; j++) for (let i = 0; i < length; i++) data[j * length + i] -= matching.target[i];
  const { root, rank } = pivotedCholesky(rowGram(matching.candidates), 1e-14);
  return { candidates: root, target: new Float64Array(rank) };
}

/** `stopped` is true when the packages' iteration ran to its limit. `start` is the full sample's, on these controls. */
export function fitWeights(
  block: Block,
  options: Options,
  penalties: Penalties,
  start?: Weights,
): { weights: Weights; stopped: boolean } {
  let stopped = false;
  const fit = (side: Side): Float64Array => {
    if (side.fixed) return side.fixed;
    if (options.version === '2019' && options.weighting !== 'ridge') return tunedWeights(block, side, options);
    const matching = side.matching(block, side.intercept);
    const penalty = penalties[side.name];
    const from = start && normalised(start[side.name]);
    if (options.version === '2021' && options.solver === 'synthdid') {
      const found = packageWeights(
        matching,
        { penalty, noise: penalties.noise },
        from ?? uniform(matching.candidates.rows),
      );
      stopped ||= !found.converged;
      return found.weights;
    }
    const ridge = penalty * matching.target.length;
    const { candidates, target } = compressed(matching);
    const found = solveWeights({ candidates, target, sumToOne: true, ridge }, from);
    requireConverged(found);
    return found.weights;
  };
  const [unit, time] = sidesOf(block, options).map(fit);
  return { weights: { unit, time }, stopped };
}
