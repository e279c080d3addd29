import { InputError } from '../../contract/errors';
import { cholesky, choleskyInverse, forwardSolveMatrix } from '../../numerics/cholesky';
import { entry, type Matrix, matrix, rowOf, submatrix, trace } from '../../numerics/matrix';
import { gram, multiply, multiplyTransposed, multiplyVector } from '../../numerics/products';
import { dot, tabulate } from '../../numerics/vector';
import type { Grouping } from '../../panel/absorb';
import { blockReader, type Shape } from './cluster-blocks';
import { clusteredDesign } from './clustered-design';
import type { LinearFit } from './fit';
import { type Complement, complementOf } from './matrix-powers';

/** What leaving out each cluster does, without refitting. */
export interface Deletions {
  /** Clusters by terms: b - b_(g), with the fixed effects refitted too. NaN where the term is no longer identified. */
  readonly shifts: Matrix;
  /** Clusters by terms: the scores of CR3, which holds the fixed effects' projection as it is. */
  readonly cr3Scores: Matrix;
  /** The trace of each cluster's block of the terms' hat matrix. */
  readonly leverages: Float64Array;
  /** Clusters by terms: the cluster's share of the term's variation left by the fixed effects. */
  readonly shares: Matrix;
}

interface ShapeSummary {
  /** Terms by dimensions: the cluster's part of M R~'. */
  readonly influence: Matrix;
  readonly whole: Complement;
  readonly ofTerms: Complement;
  readonly unidentified: readonly number[];
  readonly leverage: number;
  readonly shares: Float64Array;
}

function compute(fit: LinearFit, cluster: Grouping): Deletions {
  const design = clusteredDesign(fit, cluster);
  const terms = fit.coefficients.length;
  const factor = cholesky(fit.bread, 0);
  if (!factor)
    throw new InputError('The regressors are too nearly collinear to leave out clusters. Centre them or drop one.');
  const whitened = forwardSolveMatrix(factor, design.directions);
  const termGram = choleskyInverse(factor);

  function summarize({ columns, design: f, complement }: Shape): ShapeSummary {
    const influence = multiplyTransposed(submatrix(design.directions, undefined, columns), f);
    const termLeverage = gram(multiplyTransposed(submatrix(whitened, undefined, columns), f));
    const whole = complement();
    const nullSpace = whole.nullSpace();
    const lost = nullSpace && multiply(influence, nullSpace);
    const variation = multiply(termGram, influence);
    const squares = (a: Matrix, term: number): number => dot(rowOf(a, term), rowOf(a, term));
    return {
      influence,
      whole,
      ofTerms: complementOf(termLeverage),
      unidentified: [...fit.coefficients.keys()].filter(
        (term) => lost && squares(lost, term) > 1e-12 * entry(fit.bread, term, term),
      ),
      leverage: trace(termLeverage),
      shares: tabulate(terms, (term) => squares(variation, term) / entry(termGram, term, term)),
    };
  }

  const blockOf = blockReader(design);
  const known = new WeakMap<Shape, ShapeSummary>();
  const [shifts, cr3Scores, shares] = [0, 1, 2].map(() => matrix(cluster.count, terms));
  const leverages = tabulate(cluster.count, (g) => {
    const { shape, residuals } = blockOf(g);
    if (!known.has(shape)) known.set(shape, summarize(shape));
    const summary = known.get(shape)!;
    const moved = (complement: Complement): Float64Array =>
      multiplyVector(summary.influence, complement.times(matrix(1, residuals.length, residuals), -1).data);
    rowOf(shifts, g).set(moved(summary.whole));
    for (const term of summary.unidentified) rowOf(shifts, g)[term] = NaN;
    rowOf(cr3Scores, g).set(moved(summary.ofTerms));
    rowOf(shares, g).set(summary.shares);
    return summary.leverage;
  });
  return { shifts, cr3Scores, leverages, shares };
}

const computed = new WeakMap<LinearFit, { cluster: Grouping; deletions: Deletions }>();

export function deleteClusters(fit: LinearFit, cluster: Grouping): Deletions {
  if (computed.get(fit)?.cluster !== cluster) computed.set(fit, { cluster, deletions: compute(fit, cluster) });
  return computed.get(fit)!.deletions;
}
