import { symmetricEigenvalues, symmetricPseudoInverse } from '../../../numerics/eigen';
import { add, identity, type Matrix, matrix, rowOf, submatrix } from '../../../numerics/matrix';
import type { QuadraticLoss } from '../../../numerics/nuclear-norm';
import { crossVector, gram, multiplyVector } from '../../../numerics/products';
import { dot, ones, range } from '../../../numerics/vector';
import { type Cells, fitCells, widthOf } from './cells';
import { type UnitLoss, unitLossOf } from './unit-loss';

/** Half the squared residuals of the cells with weight 1. */
export interface CellLoss extends QuadraticLoss {
  /** The least-squares solution of least norm. */
  unpenalized(): Matrix;
  /** The same loss, for a G that is held as thin factors. */
  readonly byUnit?: UnitLoss;
}

interface Moments {
  readonly xx: Matrix;
  readonly xy: Float64Array;
}

/** Σ x x' and Σ x y of each period, over the shared columns. */
function sharedMoments({ periods, starts, x, y, own }: Cells, weights: Float64Array): Moments[] {
  const shared = range(x.cols).slice(own);
  return range(periods).map((t) => {
    const [first, end] = [starts[t], starts[t + 1]];
    const all = matrix(end - first, x.cols, x.data.subarray(first * x.cols, end * x.cols));
    const block = own ? submatrix(all, undefined, shared) : all;
    const kept = weights.subarray(first, end);
    const weighted = kept.map((weight, k) => weight * y[first + k]);
    return { xx: gram(block, kept), xy: crossVector(block, weighted) };
  });
}

const topEigenvalue = (moments: Moments[]): number =>
  moments.reduce((most, { xx }) => Math.max(most, symmetricEigenvalues(xx)[0] ?? 0), 0);

/** With no coefficients of their own, the units drop out: a step costs the same however many there are. */
function pooledLoss(moments: Moments[], p: number, lipschitz: number): CellLoss {
  return {
    rows: moments.length,
    cols: p,
    lipschitz,
    gradient(g, out) {
      for (let t = 0; t < moments.length; t++) {
        const q = moments[t].xx.data;
        const b = moments[t].xy;
        for (let j = 0; j < p; j++) {
          let total = -b[j];
          for (let k = 0; k < p; k++) total += q[j * p + k] * g[t * p + k];
          out[t * p + j] = total;
        }
      }
    },
    unpenalized() {
      const g = matrix(moments.length, p);
      moments.forEach(({ xx, xy }, t) => g.data.set(multiplyVector(symmetricPseudoInverse(xx).inverse, xy), t * p));
      return g;
    },
  };
}

function cellGradient(cells: Cells, weights: Float64Array, g: Float64Array, out: Float64Array): void {
  const { periods, starts, unitOf, y, own, units } = cells;
  const { cols, data: x } = cells.x;
  const width = widthOf(cells);
  out.fill(0);
  for (let t = 0; t < periods; t++) {
    const shared = t * width + (units - 1) * own;
    for (let cell = starts[t]; cell < starts[t + 1]; cell++) {
      if (weights[cell] === 0) continue;
      const block = t * width + unitOf[cell] * own;
      const row = cell * cols;
      let error = -y[cell];
      for (let j = 0; j < own; j++) error += x[row + j] * g[block + j];
      for (let j = own; j < cols; j++) error += x[row + j] * g[shared + j];
      for (let j = 0; j < own; j++) out[block + j] = error * x[row + j];
      for (let j = own; j < cols; j++) out[shared + j] += error * x[row + j];
    }
  }
}

/** Each cell is fitted exactly. The least norm makes the shared part a ridge regression, as the own part is one intercept. */
function exactFit(cells: Cells, weights: Float64Array, moments: Moments[]): Matrix {
  const { periods, starts, unitOf, x, y, own, units } = cells;
  const g = matrix(periods, widthOf(cells));
  moments.forEach(({ xx, xy }, t) => {
    const { inverse } = symmetricPseudoInverse(add(xx, identity(xx.rows)), 0);
    rowOf(g, t).set(multiplyVector(inverse, xy), units * own);
  });
  const fits = fitCells(cells, g.data);
  for (let t = 0; t < periods; t++) {
    for (let cell = starts[t]; cell < starts[t + 1]; cell++) {
      const head = rowOf(x, cell).subarray(0, own);
      const multiple = (weights[cell] * (y[cell] - fits[cell])) / dot(head, head);
      for (let j = 0; j < own; j++) g.data[t * g.cols + unitOf[cell] * own + j] = multiple * head[j];
    }
  }
  return g;
}

function largestSquaredNorm({ x: { rows, cols, data }, own }: Cells): number {
  let largest = 0;
  for (let cell = 0; cell < rows; cell++) {
    let squares = 0;
    for (let j = 0; j < own; j++) squares += data[cell * cols + j] ** 2;
    largest = Math.max(largest, squares);
  }
  return largest;
}

/** The loss over the earliest periods, by default all. `weights` is 0 for a cell that is held out. */
export function lossesOf(cells: Cells, weights: Float64Array = ones(cells.y.length)): (periods?: number) => CellLoss {
  const moments = cells.own < cells.x.cols ? sharedMoments(cells, weights) : [];
  const lipschitz = largestSquaredNorm(cells) + topEigenvalue(moments);
  return (periods = cells.periods) => {
    if (cells.own === 0) return pooledLoss(moments.slice(0, periods), cells.x.cols, lipschitz);
    const window = { ...cells, periods };
    return {
      rows: periods,
      cols: widthOf(cells),
      lipschitz,
      gradient: (g, out) => cellGradient(window, weights, g, out),
      byUnit: cells.thin ? unitLossOf(window, lipschitz, weights) : undefined,
      unpenalized: () => exactFit(window, weights, moments.slice(0, periods)),
    };
  };
}
