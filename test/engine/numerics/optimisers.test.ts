import { expect, it } from 'vitest';
import { brentMinimum, brentRoot } from '../../../engine/numerics/brent';
import { bfgs, lbfgs, type Objective } from '../../../engine/numerics/quasi-newton';
import { expectClose } from '../../support/expect-close';

function counting(f: (x: number) => number) {
  const counted = (x: number) => (counted.calls++, f(x));
  counted.calls = 0;
  return counted;
}

it('finds a minimum in few steps, and one at a kink or an end', () => {
  const curve = counting((x) => Math.exp(x) - 3 * x);
  expectClose(brentMinimum(curve, -5, 5).x, Math.log(3), 1e-7);
  expect(curve.calls).toBeLessThan(20);
  expectClose(brentMinimum((x) => Math.abs(x - 0.3), 0, 1).x, 0.3, 1e-7);
  expectClose(brentMinimum((x) => x, 2, 3).x, 2, 1e-7);
});

it('finds a root in few steps, and says when none is bracketed', () => {
  const curve = counting((x) => x ** 3 - 2);
  expectClose(brentRoot(curve, 0, 4)!.x, Math.cbrt(2), 1e-12);
  expect(curve.calls).toBeLessThan(16);
  expectClose(brentRoot((x) => (x < 0.7 ? -1 : 1), 0, 1)!.x, 0.7, 1e-11);
  expect(brentRoot((x) => x * x + 1, -1, 1)).toBeUndefined();
});

const valley: Objective = ([x, y], gradient) => {
  gradient.set([-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)]);
  return 1000 + 100 * (y - x * x) ** 2 + (1 - x) ** 2;
};

it.each([bfgs, lbfgs])('follows a curved valley to its floor, or says that it did not', (minimize) => {
  const found = minimize(valley, [-1.2, 1]);
  expect(found.converged).toBe(true);
  expectClose(found.x, [1, 1], 1e-7);
  expect(minimize(valley, [-1.2, 1], { maxIterations: 3 }).converged).toBe(false);
});

it('steps back into the domain', () => {
  const barrier: Objective = ([x], gradient) => ((gradient[0] = 100 - 1 / x), x > 0 ? 100 * x - Math.log(x) : Infinity);
  expectClose(bfgs(barrier, [0.5]).x, [0.01]);
});
