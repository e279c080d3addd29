import { symmetricEigen } from '../../../engine/numerics/eigen';
import { type Matrix, symmetrized, tabulateMatrix } from '../../../engine/numerics/matrix';
import { multiply } from '../../../engine/numerics/products';
import type { Workload } from '../workload';

const REPEATS = 20;
const setup = 'a <- outer(0:399, 0:399, function(i, j) ((i * i * 31 + j * j * 17 + i * j * 7) %% 1009) / 1009 - 0.5)';
const input = () => tabulateMatrix(400, 400, (i, j) => ((i * i * 31 + j * j * 17 + i * j * 7) % 1009) / 1009 - 0.5);

const repeated = (a: Matrix, step: (a: Matrix) => number) => () => {
  let first = NaN;
  for (let run = 0; run < REPEATS; run++) first = step(a);
  return { first };
};

export default [
  {
    id: 'kernel-product',
    description: `${REPEATS} matrix products, 400 x 400, against OpenBLAS`,
    prepare: () => repeated(input(), (a) => multiply(a, a).data[0]),
    peer: { packages: ['base'], setup, run: `for (i in 1:${REPEATS}) p <- a %*% a`, compare: { first: 'p[1, 1]' } },
    reach: 1 / 2.5,
  },
  {
    id: 'kernel-eigen',
    description: `${REPEATS} symmetric eigendecompositions, 400 x 400, against OpenBLAS`,
    prepare: () => repeated(symmetrized(input()), (a) => symmetricEigen(a).values[0]),
    peer: {
      packages: ['base'],
      setup: `${setup}; a <- (a + t(a)) / 2`,
      run: `for (i in 1:${REPEATS}) e <- eigen(a, symmetric = TRUE)`,
      compare: { first: 'e$values[1]' },
    },
    reach: 1 / 3,
  },
] satisfies Workload[];
