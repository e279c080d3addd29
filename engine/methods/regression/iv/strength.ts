import { coordinatesOf, independentColumns, slopesOf } from '../../../inference/linear/independent-columns';
import type { TestRow } from '../../../inference/linear/wald';
import { brentRoot } from '../../../numerics/brent';
import { cholesky, forwardSolveMatrix } from '../../../numerics/cholesky';
import { noncentralChiSquareTail } from '../../../numerics/distributions';
import { symmetricEigenvalues } from '../../../numerics/eigen';
import { identity, type Matrix, scale } from '../../../numerics/matrix';
import { type Columns, gramOfColumns, sandwich } from '../../../numerics/products';
import { dot, sum } from '../../../numerics/vector';
import { type Auxiliary, type FirstStage, type Regress, waldF } from './auxiliary';
import { partialledColumns, type Stages } from './stages';

/** One over the worst-case bias tolerated, as a share of that of least squares. */
const BIAS_MULTIPLE = 10;

export interface StrengthRow extends TestRow {
  readonly effectiveF?: number;
  readonly critical?: number;
  readonly conditionalF?: number;
}

/** The eigenvalues of B^-1 A, descending; undefined unless B is positive definite. */
function relativeEigenvalues(a: Matrix, b: Matrix): Float64Array | undefined {
  const factor = cholesky(b);
  return factor && symmetricEigenvalues(sandwich(forwardSolveMatrix(factor, identity(b.rows)), a));
}

/** Montiel Olea and Pflueger (2013), with the simplified critical value for a 5% test. */
function effectiveF(
  first: Auxiliary,
  residualDf: number,
): Partial<Record<'effectiveF' | 'effectiveDf' | 'critical', number>> {
  const lambda = relativeEigenvalues(first.covariance, scale(first.classical, residualDf / first.residualSquares));
  const total = lambda ? sum(lambda) : 0;
  if (!lambda || !(total > (1e-12 * first.residualSquares) / residualDf)) return {};
  const df = ((1 + 2 * BIAS_MULTIPLE) * total ** 2) / (dot(lambda, lambda) + 2 * BIAS_MULTIPLE * total * lambda[0]);
  const critical = brentRoot(
    (value) => noncentralChiSquareTail(value * df, df, df * BIAS_MULTIPLE) - 0.05,
    BIAS_MULTIPLE,
    3 * BIAS_MULTIPLE,
  );
  return { effectiveF: first.explainedSquares / total, effectiveDf: df, critical: critical?.x };
}

/** Sanderson and Windmeijer (2016): the strength left for regressor j once the others have used the instruments. */
function conditionalF(
  { endogenous, instruments, weights }: Stages,
  fitted: Columns,
  j: number,
  regress: Regress,
): number | undefined {
  const others = (columns: Columns): Columns => columns.filter((_, place) => place !== j);
  const design = independentColumns(
    others(fitted),
    others(fitted).map(() => 0),
    weights,
  );
  const slopes = slopesOf(design, coordinatesOf(fitted[j], design, weights));
  const less = { columns: others(partialledColumns(endogenous)), slopes };
  const count = instruments.kept.length;
  const test = waldF('', regress(instruments, endogenous[j].partialled, { less }));
  return test && (test.statistic! * count) / (count - endogenous.length + 1);
}

/** `residualDf` is that of a first stage. */
export function strengthRows(
  stages: Stages,
  firstStages: readonly Auxiliary[],
  fitted: Columns,
  residualDf: number,
  regress: Regress,
): StrengthRow[] {
  return stages.endogenous.map(({ name }, j) => {
    const first = firstStages[j];
    const { explainedSquares, residualSquares } = first;
    const partialR2 = explainedSquares / (explainedSquares + residualSquares);
    if (first.perfect) return { term: name, partialR2 };
    return {
      term: name,
      ...waldF(name, first),
      classicalF: (explainedSquares / stages.instruments.kept.length / residualSquares) * residualDf,
      partialR2,
      ...(fitted.length === 1
        ? effectiveF(first, residualDf)
        : { conditionalF: conditionalF(stages, fitted, j, regress) }),
    };
  });
}

/** Cragg and Donald's statistic, through the inverse problem, which stays regular when first-stage residuals are collinear. */
export function craggDonald(
  { instruments, weights }: Stages,
  firstStages: readonly FirstStage[],
  fitted: Columns,
  residualDf: number,
): number | undefined {
  if (firstStages.every(({ perfect }) => perfect)) return undefined;
  const noise = relativeEigenvalues(
    gramOfColumns(
      firstStages.map(({ residuals }) => residuals),
      weights,
    ),
    gramOfColumns(fitted, weights),
  );
  return noise && residualDf / instruments.kept.length / noise[0];
}
