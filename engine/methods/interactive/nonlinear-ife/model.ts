import type { Matrix } from '../../../numerics/matrix';
import type { Model } from '../descent';
import type { Known } from '../effects';
import { addSlopes, zerosLike } from '../grid';
import { CellValues, linearLoss, logitLoss, type Loss, poissonLoss, probitLoss, quantileLoss } from './losses';
import { mixedLogit } from './mixed-logit';

export type Family =
  | { readonly name: 'logit' | 'probit' | 'linear' | 'poisson' }
  | { readonly name: 'quantile'; readonly tau: number; readonly bandwidth: number; readonly convex: boolean }
  | MixedFamily;

export interface MixedFamily {
  readonly name: 'mixedLogit';
  /** The places of the covariates whose coefficients are random. */
  readonly random: readonly number[];
  readonly diagonal: boolean;
  readonly nodes: number;
}

/** The data on the grid, and their model. Plain data, so it can cross threads. */
export interface Cells {
  readonly y: Matrix;
  readonly x: readonly Matrix[];
  readonly observed: Matrix;
  readonly known: Known;
  readonly family: Family;
  /** The natural size of a change in the index: the noise scale for a continuous outcome, else 1. */
  readonly scale: number;
}

/** What inference needs in each cell, for the parameters as they are reported. */
export interface Information {
  readonly scores: Matrix;
  readonly weights: Matrix;
  readonly skews: Matrix;
  readonly regressors: readonly Matrix[];
  readonly predicted: Matrix;
}

export interface Likelihood {
  readonly model: Model;
  inform(slopes: Float64Array, component: Matrix, observedInformation: boolean): Information;
  /** The parameters as they are reported, from those that are searched over. */
  reported(slopes: Float64Array): Float64Array;
  /** Moves a start off any boundary on which it would be stuck. */
  loosened(slopes: Float64Array): Float64Array;
}

/** Keeps a cell whose weight underflows apart from the holes. */
const LEAST_WEIGHT = 1e-200;

function singleIndex({ y, x, observed }: Cells, loss: Loss): Likelihood {
  const [outcomes, seen] = [y.data, observed.data];
  const cell = new CellValues();
  return {
    model(slopes, component) {
      const scores = addSlopes(component, x, slopes);
      const weights = zerosLike(y);
      const [values, curvatures] = [scores.data, weights.data];
      let total = 0;
      for (let i = 0; i < values.length; i++) {
        const index = values[i];
        values[i] = 0;
        if (seen[i] === 0) continue;
        loss.evaluate(outcomes[i], index, cell);
        total += cell.loss;
        values[i] = cell.score;
        curvatures[i] = cell.curvature;
      }
      return { loss: total, scores, weights, regressors: x };
    },
    inform(slopes, component, observedInformation) {
      const [scores, weights, skews, predicted] = [y, y, y, y].map(zerosLike);
      addSlopes(component, x, slopes).data.forEach((index, i) => {
        if (seen[i] === 0) return;
        loss.evaluate(outcomes[i], index, cell);
        loss.inform(outcomes[i], index, cell, observedInformation);
        scores.data[i] = cell.score;
        weights.data[i] = Math.max(cell.weight, LEAST_WEIGHT);
        skews.data[i] = cell.skew;
        predicted.data[i] = loss.predict(index);
      });
      return { scores, weights, skews, predicted, regressors: x };
    },
    reported: (slopes) => slopes,
    loosened: (slopes) => slopes,
  };
}

const plainLosses = { logit: logitLoss, probit: probitLoss, linear: linearLoss, poisson: poissonLoss };

export function likelihoodOf(cells: Cells): Likelihood {
  const { family } = cells;
  if (family.name === 'mixedLogit') return mixedLogit(cells, family);
  if (family.name === 'quantile') return singleIndex(cells, quantileLoss(family.tau, family.bandwidth, family.convex));
  return singleIndex(cells, plainLosses[family.name]);
}

export const isBinary = (family: Family['name']): boolean => ['logit', 'probit', 'mixedLogit'].includes(family);
export const isContinuous = (family: Family['name']): boolean => family === 'linear' || family === 'quantile';
