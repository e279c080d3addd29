import { Matrix, solve } from 'ml-matrix';

// The two-period estimators as the paper writes them, with nothing shared or reused.

export const weightedMean = (weights: number[], values: number[]) =>
  values.reduce((total, value, i) => total + weights[i] * value, 0) / weights.reduce((a, b) => a + b);

export function fitted(x: number[][], y: number[], weights: number[]) {
  const design = new Matrix(x);
  const weighted = design.clone().mulColumnVector(weights).transpose();
  return design.mmul(solve(weighted.mmul(design), weighted.mmul(Matrix.columnVector(y)))).to1DArray();
}

export function scores(x: number[][], d: number[], weights: number[]) {
  let index = d.map(() => 0);
  const probabilities = () => index.map((value) => 1 / (1 + Math.exp(-value)));
  for (let step = 0; step < 12; step++) {
    const p = probabilities();
    const slopes = p.map((value) => value * (1 - value));
    const working = index.map((value, i) => value + (d[i] - p[i]) / slopes[i]);
    index = fitted(
      x,
      working,
      weights.map((weight, i) => weight * slopes[i]),
    );
  }
  return probabilities();
}

export function panelEffect(
  estimator: 'dr' | 'ipw' | 'reg' | 'ipwra',
  x: number[][],
  d: number[],
  y: number[],
  w: number[],
) {
  const p = scores(x, d, w);
  const [treated, controls] = [1, 0].map((side) => w.map((weight, i) => (d[i] === side ? weight : 0)));
  const odds = controls.map((weight, i) => (weight * p[i]) / (1 - p[i]));
  const fit = fitted(x, y, estimator === 'ipwra' ? odds : controls);
  const z = y.map((value, i) => value - (estimator === 'ipw' ? 0 : fit[i]));
  return weightedMean(treated, z) - (estimator === 'dr' || estimator === 'ipw' ? weightedMean(odds, z) : 0);
}
