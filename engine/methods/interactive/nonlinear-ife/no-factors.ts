import { InputError } from '../../../contract/errors';
import { quoted } from '../../../contract/wording';
import { orderedCholesky } from '../../../numerics/cholesky';
import { matrix } from '../../../numerics/matrix';
import { gramOfColumns } from '../../../numerics/products';
import { sum } from '../../../numerics/vector';
import { descend, type Descended, moved, newtonStep, type Parameters } from '../descent';
import { cellsOf, times } from '../grid';
import { residualMaker, sumsOfSquares } from '../projection';
import { emptyStructure } from '../structure';
import { mixedStart } from './mixed-logit';
import { type Cells, isContinuous, likelihoodOf } from './model';
import { INTERCEPT, type Sample } from './sample';

/** Zero for a binary outcome; otherwise least squares on the outcome, or for counts on its logarithm. */
function startOf({ y, x, observed, known, family }: Cells): Parameters {
  const zero = { slopes: new Float64Array(x.length), structure: emptyStructure(known) };
  if (family.name !== 'poisson' && !isContinuous(family.name)) return zero;
  const floor = (0.1 * sum(y.data)) / sum(observed.data);
  const counts = family.name === 'poisson';
  const weights = counts
    ? times(
        observed,
        matrix(
          y.rows,
          y.cols,
          y.data.map((count) => count + floor),
        ),
      )
    : observed;
  const target = matrix(
    y.rows,
    y.cols,
    y.data.map((value) => (counts ? -Math.log(value + floor) : -value)),
  );
  const local = { loss: 0, scores: times(weights, target), weights, regressors: x };
  return moved(zero, newtonStep({ known }, zero.structure, local, 0, 1e-8), 1);
}

/** Under separation the weights vanish along some combination of the covariates. */
function requireOverlap(
  { cells, names, outcome }: Sample,
  { local: { weights }, slopes, outcome: ended }: Descended,
): void {
  const { x, observed, known, y } = cells;
  const sizes = sumsOfSquares(x.map(residualMaker(observed, known)));
  const typical = cells.family.name === 'poisson' ? sum(y.data) / sum(observed.data) : 1;
  const information = gramOfColumns(cellsOf(x.map(residualMaker(weights, known, 1e-8))), weights.data);
  if (ended === 'converged' && orderedCholesky(information, 1e-9 * typical, sizes).dropped.length === 0) return;
  const reach = sizes.map((size, k) => (names[k] === INTERCEPT ? 0 : Math.abs(slopes[k]) * Math.sqrt(size)));
  const lost = orderedCholesky(information, 1e-7 * typical, sizes).dropped;
  if (lost.length === 0) return;
  const culprit = lost.length === 1 && names[lost[0]] !== INTERCEPT ? lost[0] : reach.indexOf(Math.max(...reach));
  throw new InputError(
    `${quoted(names[culprit])} separates the outcome: alone or with other covariates it predicts ${quoted(outcome)} ` +
      'perfectly for some rows, so its coefficient is infinite. Drop it, or those rows.',
  );
}

/** The ordinary model: the slopes and additive effects alone. */
export function fitWithoutFactors(sample: Sample, cells: Cells): Descended {
  const { family, known, scale } = cells;
  const fit = (own: Cells, start: Parameters): Descended =>
    descend({ model: likelihoodOf(own).model, known, tolerance: 1e-9 * scale, maxIterations: 150 }, start);
  const plain: Cells = family.name === 'mixedLogit' ? { ...cells, family: { name: 'logit' } } : cells;
  const first = fit(plain, startOf(plain));
  if (!isContinuous(family.name)) requireOverlap(sample, first);
  if (family.name !== 'mixedLogit') return first;
  return fit(cells, { slopes: mixedStart(cells, family, first.slopes), structure: first.structure });
}
