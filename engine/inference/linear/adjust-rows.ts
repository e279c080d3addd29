import { symmetricEigen } from '../../numerics/eigen';
import {
  fromRows,
  identity,
  type Matrix,
  matrix,
  rowOf,
  scale,
  scaleColumns,
  submatrix,
  symmetrized,
  transpose,
} from '../../numerics/matrix';
import { crossProduct, crossVector, multiply, multiplyTransposed, multiplyVector } from '../../numerics/products';
import { qr } from '../../numerics/qr';
import { addScaledInPlace, extent, range, tabulate } from '../../numerics/vector';
import { groupRows, rankValues } from '../../panel/factor';
import { above, type Adjuster, type Adjustment, beside, type WorkingModel } from './adjustment';
import { type Change, localDesign, type LocalDesign, onRows, times } from './cluster-rows';
import type { ClusteredDesign } from './clustered-design';
import { lanczosInverseRoot, timesPower, ZERO_EIGENVALUE } from './matrix-powers';

// CR2 where the working covariance varies inside a cluster. With N the whitened residual maker,
// B_g = Lambda (N Sigma N)_gg Lambda. It is decomposed in a small cluster, or in a small subspace that it leaves
// invariant. Failing both, it is only multiplied by.

const MOST_DECOMPOSED = 500;
/** Past this many dimensions, a few iterations for each of a few terms are cheaper than a decomposition. */
const FEW_DIMENSIONS = 100;

interface Scaling {
  /** Lambda. */
  readonly outer: Change;
  /** What a contrast's whitened column undergoes before B_g's root. */
  readonly inner: Change;
  /** B_g's eigenvalues below this are zero. */
  readonly cut: number;
  /** Makers of the vectors that, with Lambda Y, span an invariant subspace; absent when there is no small one. */
  readonly spanning?: readonly (() => Float64Array)[];
}

const unchanged: Change = (vector) => vector;

function partition(codes: Float64Array): Int32Array[] {
  const ranked = rankValues(codes);
  const { starts, rows } = groupRows(ranked.codes, ranked.distinct.length);
  return range(ranked.distinct.length).map((group) => rows.subarray(starts[group], starts[group + 1]));
}

const restricted = (values: Float64Array, places: Int32Array) => (): Float64Array => {
  const vector = new Float64Array(values.length);
  for (const place of places) vector[place] = values[place];
  return vector;
};

function scaling(model: WorkingModel, { rows, weights, roots, levels }: LocalDesign): Scaling {
  const ones = new Float64Array(rows.length).fill(1);
  if (model.kind === 'identity') {
    const uneven = (levels ? partition(new Float64Array(levels)) : []).filter((places) =>
      places.some((place) => weights[place] !== weights[places[0]]),
    );
    const spanning = uneven.flatMap((places) => [restricted(ones, places), restricted(weights, places)]);
    return { outer: times(roots.map((root) => 1 / root)), inner: times(roots), cut: ZERO_EIGENVALUE, spanning };
  }
  if (model.kind !== 'randomIntercepts') {
    const variances = weights.map((weight) => 1 / weight);
    return { outer: times(variances), inner: unchanged, cut: ZERO_EIGENVALUE * extent(variances)[1] ** 2 };
  }
  const groups = partition(tabulate(rows.length, (i) => model.groups.codes[rows[i]]));
  const outer: Change = (vector) => {
    for (const places of groups) {
      let total = 0;
      for (let i = 0; i < places.length; i++) total += vector[places[i]];
      for (let i = 0; i < places.length; i++) vector[places[i]] += model.ratio * total;
    }
    return vector;
  };
  const cut = ZERO_EIGENVALUE * Math.min((1 + model.ratio) ** 2, 1e6);
  return { outer, inner: unchanged, cut, spanning: groups.map((places) => restricted(ones, places)) };
}

/** (N Sigma N)_gg as `base` + Y' C Y. */
interface ResidualCovariance {
  readonly base: Change;
  readonly y: Matrix;
  readonly core: Matrix;
}

function residualCovariance(
  { design, columns, demean, weights }: LocalDesign,
  inverse: Matrix,
  spread?: Matrix,
): ResidualCovariance {
  const negative = scale(submatrix(inverse, columns, columns), -1);
  if (!spread) return { base: demean, y: design, core: negative };
  const weigh = times(weights);
  return {
    base: (vector) => demean(weigh(demean(vector))),
    y: above(
      design,
      onRows((vector) => demean(weigh(vector)), design),
    ),
    core: above(
      beside(submatrix(spread, columns, columns), negative),
      beside(negative, matrix(columns.length, columns.length)),
    ),
  };
}

/** Multiplies each row of a matrix by B_g^(+1/2). */
type Root = (vectors: Matrix) => Matrix;

/** For vectors in the span of `basis`, whose rows are orthonormal; by default for any. */
function decomposedRoot({ base, y, core }: ResidualCovariance, { outer, cut }: Scaling, basis?: Matrix): Root {
  const scaled = onRows(outer, basis ?? identity(y.cols));
  const loads = multiplyTransposed(y, scaled);
  const b = multiplyTransposed(onRows(base, scaled), scaled);
  addScaledInPlace(b.data, 1, crossProduct(loads, multiply(core, loads)).data);
  const { values, vectors } = symmetricEigen(symmetrized(b));
  return (given) => timesPower(given, { values, vectors: basis ? crossProduct(basis, vectors) : vectors }, -0.5, cut);
}

function iteratedRoot({ base, y, core }: ResidualCovariance, { outer, cut }: Scaling): Root {
  const apply = (given: Float64Array): Float64Array => {
    const vector = outer(given.slice());
    const lowRank = crossVector(y, multiplyVector(core, multiplyVector(y, vector)));
    addScaledInPlace(base(vector), 1, lowRank);
    return outer(vector);
  };
  return (vectors) =>
    fromRows(
      range(vectors.rows).map((i) => lanczosInverseRoot(apply, rowOf(vectors, i), cut)),
      y.cols,
    );
}

/** The adjustment from each column's adjusted form, `own`, and the rows whose products with it are the shared loadings. */
const tabulated = (columns: Int32Array, own: Matrix, probes: Matrix): Adjustment => ({
  columns,
  numbers: own.data.length + probes.data.length,
  load(directions) {
    const adjusted = multiply(directions, own);
    return { shared: multiplyTransposed(adjusted, probes), own: adjusted, ownScale: 1 };
  },
});

/** `spread` is A^- U*' Sigma U* A^-, given where Sigma is W and not the identity. */
export function rowAdjuster(design: ClusteredDesign, model: WorkingModel, spread?: Matrix): Adjuster {
  const { residuals, coefficients } = design.fit;
  return (cluster) => {
    const local = localDesign(design, cluster);
    const { rows, columns, roots, demean } = local;
    const scales = scaling(model, local);
    const { outer, inner, spanning } = scales;
    const covariance = residualCovariance(local, design.inverse, spread);
    const errors = tabulate(rows.length, (i) => roots[i] * residuals[rows[i]]);
    // Adjusted columns are held times the root of Sigma, and what they multiply is divided by it.
    const divided = (vectors: Matrix): Matrix => (spread ? onRows(outer, vectors) : vectors);
    const adjust = (root: Root, vectors: Matrix): Matrix => {
      const adjusted = onRows((vector) => demean(outer(vector)), root(onRows(inner, vectors)));
      return spread ? scaleColumns(adjusted, roots) : adjusted;
    };
    const probes = divided(covariance.y);

    const dimensions = Math.min(rows.length, spanning ? probes.rows + spanning.length : Infinity);
    if (dimensions <= (spanning && coefficients.length < 8 ? FEW_DIMENSIONS : MOST_DECOMPOSED)) {
      const span =
        spanning && dimensions < rows.length
          ? above(
              probes,
              fromRows(
                spanning.map((make) => make()),
                rows.length,
              ),
            )
          : undefined;
      const basis = span && transpose(qr(transpose(span), 1e-12).q);
      const own = adjust(decomposedRoot(covariance, scales, basis), local.design);
      const inBasis = (vectors: Matrix): Matrix => (basis ? multiplyTransposed(vectors, basis) : vectors);
      return {
        score: multiplyVector(own, divided(matrix(1, rows.length, errors)).data),
        adjustment: tabulated(columns, inBasis(own), inBasis(probes)),
      };
    }
    const root = iteratedRoot(covariance, scales);
    const load: Adjustment['load'] = (directions) => {
      const own = adjust(root, multiply(directions, local.design));
      return { shared: multiplyTransposed(own, probes), own, ownScale: 1 };
    };
    return {
      score: multiplyVector(local.design, inner(root(matrix(1, rows.length, outer(errors))).data)),
      adjustment: { columns, load, numbers: local.design.data.length + 2 * probes.data.length },
    };
  };
}
