import { symmetricEigen } from '../../numerics/eigen';
import {
  copyOf,
  fromRows,
  identity,
  type Matrix,
  matrix,
  rowOf,
  scaleColumns,
  submatrix,
  symmetrized,
} from '../../numerics/matrix';
import {
  crossProduct,
  crossVector,
  multiply,
  multiplyTransposed,
  multiplyVector,
  rowGram,
} from '../../numerics/products';
import { addScaledInPlace, extent, gather, range, tabulate } from '../../numerics/vector';
import { type Adjuster, beside, type WorkingModel } from './adjustment';
import type { ClusteredDesign } from './clustered-design';
import { lanczosInverseRoot, timesPower, ZERO_EIGENVALUE } from './matrix-powers';

// CR2 where the working covariance varies inside a cluster. With N the whitened residual maker,
// B_g = Lambda (N Sigma N)_gg Lambda. It is decomposed in small clusters, and only multiplied by in large ones.

/** Changes a vector over the cluster's rows in place, and returns it. */
type Change = (vector: Float64Array) => Float64Array;

function onRows(change: Change, vectors: Matrix): Matrix {
  const changed = copyOf(vectors);
  for (let i = 0; i < changed.rows; i++) change(rowOf(changed, i));
  return changed;
}

const times =
  (factors: Float64Array): Change =>
  (vector) => {
    for (let i = 0; i < vector.length; i++) vector[i] *= factors[i];
    return vector;
  };

interface LocalDesign {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** U*', columns by rows. */
  readonly design: Matrix;
  readonly weights: Float64Array;
  readonly roots: Float64Array;
  /** Removes the eliminated factor from a whitened vector. */
  readonly demean: Change;
}

function localDesign({ fit, layout, slots, levels, rowsOf, columnsOf }: ClusteredDesign, cluster: number): LocalDesign {
  const { main, mainInverse, others, offsets } = layout;
  const rows = rowsOf(cluster);
  const columns = columnsOf(rows);
  const size = rows.length;
  const weights = fit.weights ? gather(fit.weights, rows) : new Float64Array(size).fill(1);
  const roots = weights.map(Math.sqrt);
  const demean: Change = (vector) => {
    for (let from = 0, to = 0; main && from < size; from = to) {
      const level = main.codes[rows[from]];
      let total = 0;
      for (; to < size && main.codes[rows[to]] === level; to++) total += roots[to] * vector[to];
      for (let i = from; i < to; i++) vector[i] -= roots[i] * total * mainInverse[level];
    }
    return vector;
  };
  const design = matrix(columns.length, size);
  others.forEach(({ codes }, f) => {
    for (let i = 0; i < size; i++) design.data[slots[offsets[f] + codes[rows[i]]] * size + i] = roots[i];
  });
  columns.forEach((column, place) => {
    const values = rowOf(design, place);
    if (column < levels) demean(values);
    else for (let i = 0; i < size; i++) values[i] = roots[i] * fit.columns[column - levels][rows[i]];
  });
  return { rows, columns, design, weights, roots, demean };
}

/** U*' W U*, the working covariance of the moments under the identity model. */
export function weightedMoments(design: ClusteredDesign): Matrix {
  const total = matrix(design.size, design.size);
  for (let cluster = 0; cluster < design.clusters; cluster++) {
    const local = localDesign(design, cluster);
    const { columns } = local;
    const { data } = rowGram(scaleColumns(local.design, local.roots));
    for (let i = 0; i < columns.length; i++) {
      for (let j = 0; j < columns.length; j++)
        total.data[columns[i] * total.cols + columns[j]] += data[i * columns.length + j];
    }
  }
  return total;
}

/** Lambda, the change that a contrast's column undergoes first, and the size below which B_g's eigenvalues are zero. */
function scaling(
  model: WorkingModel,
  { rows, weights, roots }: LocalDesign,
): { outer: Change; inner: Change; cut: number } {
  const unchanged: Change = (vector) => vector;
  if (model.kind === 'identity')
    return { outer: times(roots.map((root) => 1 / root)), inner: times(roots), cut: ZERO_EIGENVALUE };
  if (model.kind !== 'randomIntercepts') {
    const variances = weights.map((weight) => 1 / weight);
    return { outer: times(variances), inner: unchanged, cut: ZERO_EIGENVALUE * extent(variances)[1] ** 2 };
  }
  const places = new Map<number, number>();
  const groups = rows.map((row) => {
    const code = model.groups.codes[row];
    if (!places.has(code)) places.set(code, places.size);
    return places.get(code)!;
  });
  const sums = new Float64Array(places.size);
  const outer: Change = (vector) => {
    sums.fill(0);
    for (let i = 0; i < vector.length; i++) sums[groups[i]] += vector[i];
    for (let i = 0; i < vector.length; i++) vector[i] += model.ratio * sums[groups[i]];
    return vector;
  };
  return { outer, inner: unchanged, cut: ZERO_EIGENVALUE * Math.min((1 + model.ratio) ** 2, 1e6) };
}

/** (N Sigma N)_gg as `base` + Y' C Y. */
interface ResidualCovariance {
  readonly base: Change;
  readonly y: Matrix;
  readonly core: Matrix;
}

function residualCovariance(local: LocalDesign, inverse: Matrix, spread?: Matrix): ResidualCovariance {
  const { design, columns, demean } = local;
  const negative = submatrix(inverse, columns, columns);
  for (let i = 0; i < negative.data.length; i++) negative.data[i] *= -1;
  if (!spread) return { base: demean, y: design, core: negative };
  const weigh = times(local.weights);
  const stacked = (top: Matrix, bottom: Matrix): Matrix => {
    const both = matrix(top.rows + bottom.rows, top.cols);
    both.data.set(top.data);
    both.data.set(bottom.data, top.data.length);
    return both;
  };
  return {
    base: (vector) => demean(weigh(demean(vector))),
    y: stacked(
      design,
      onRows((vector) => demean(weigh(vector)), design),
    ),
    core: stacked(
      beside(submatrix(spread, columns, columns), negative),
      beside(negative, matrix(columns.length, columns.length)),
    ),
  };
}

/** The function that multiplies each row of a matrix by B_g^(+1/2). */
function inverseRoot(
  { base, y, core }: ResidualCovariance,
  outer: Change,
  cut: number,
  direct: boolean,
): (vectors: Matrix) => Matrix {
  if (direct) {
    const lambda = onRows(outer, identity(y.cols));
    const scaled = onRows(outer, y);
    const b = onRows((vector) => outer(base(vector)), lambda);
    addScaledInPlace(b.data, 1, crossProduct(scaled, multiply(core, scaled)).data);
    const eigen = symmetricEigen(symmetrized(b));
    return (vectors) => timesPower(vectors, eigen, -0.5, cut);
  }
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

/** `spread` is A^- U*' Sigma U* A^-, given where Sigma is W and not the identity. */
export function rowAdjuster(design: ClusteredDesign, model: WorkingModel, spread?: Matrix): Adjuster {
  return (cluster) => {
    const local = localDesign(design, cluster);
    const { rows, columns, roots, demean } = local;
    const { outer, inner, cut } = scaling(model, local);
    const covariance = residualCovariance(local, design.inverse, spread);
    // Under inverse weights B_g is far from the identity, and the iteration is slow to converge.
    const direct = rows.length <= (model.kind === 'inverseWeights' ? 500 : 100);
    const root = inverseRoot(covariance, outer, cut, direct);
    const residuals = outer(tabulate(rows.length, (i) => roots[i] * design.fit.residuals[rows[i]]));
    return {
      score: multiplyVector(local.design, inner(root(matrix(1, rows.length, residuals)).data)),
      adjustment: {
        columns,
        numbers: 3 * local.design.data.length + covariance.core.data.length + (direct ? rows.length ** 2 : 0),
        load(directions) {
          const adjusted = onRows(
            (vector) => demean(outer(vector)),
            root(onRows(inner, multiply(directions, local.design))),
          );
          return {
            shared: multiplyTransposed(adjusted, covariance.y),
            own: spread ? scaleColumns(adjusted, roots) : adjusted,
            ownScale: 1,
          };
        },
      },
    };
  };
}
