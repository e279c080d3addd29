import { add, type Matrix, matrix, scale, submatrix } from '../../numerics/matrix';
import { crossVector, multiply, multiplyTransposed, sandwich } from '../../numerics/products';
import { type Adjuster, type Adjustment, beside } from './adjustment';
import { blockReader, type Shape } from './cluster-blocks';
import type { ClusteredDesign } from './clustered-design';
import { type Complement, complementOf } from './matrix-powers';

/**
 * CR2 where the weights are constant in each cluster. B_g is then the identity outside the span of the cluster's design,
 * so the work is on its block. `spread` is A^- U*' Sigma U* A^-, given where Sigma is W and not the identity.
 */
export function blockAdjuster(design: ClusteredDesign, spread?: Matrix): Adjuster {
  const blockOf = blockReader(design);
  const known = new WeakMap<Shape, Adjustment & { complement: Complement }>();

  function adjust(shape: Shape): Adjustment & { complement: Complement } {
    const { columns, design: f, leverage, weight } = shape;
    const complement = spread
      ? complementOf(add(scale(leverage, 2), sandwich(f, submatrix(spread, columns, columns)), -1 / weight))
      : shape.complement();
    return {
      columns,
      complement,
      numbers: f.data.length + 2 * leverage.data.length,
      load(directions) {
        const own = complement.times(multiplyTransposed(directions, f), -0.5);
        const shared = multiply(own, f);
        return spread
          ? { shared: beside(shared, scale(shared, weight)), own, ownScale: weight }
          : { shared, own, ownScale: 1 };
      },
    };
  }

  return (cluster) => {
    const { shape, residuals } = blockOf(cluster);
    let adjustment = known.get(shape);
    if (!adjustment) known.set(shape, (adjustment = adjust(shape)));
    const adjusted = adjustment.complement.times(matrix(1, residuals.length, residuals), -0.5);
    return { adjustment, score: crossVector(shape.design, adjusted.data) };
  };
}
