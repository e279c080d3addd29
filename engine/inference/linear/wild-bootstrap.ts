import type { Workspace } from '../../contract/context';
import { attempt, InputError } from '../../contract/errors';
import { defineTask } from '../../contract/task';
import { counted } from '../../contract/wording';
import { fromRows, type Matrix, matrix, rowOf, scale } from '../../numerics/matrix';
import { multiply, multiplyTransposed, quadraticForm } from '../../numerics/products';
import { difference, dot, range, tabulate } from '../../numerics/vector';
import { type Grouping, levelSums } from '../../panel/absorb';
import { type ClusteredDesign, clusteredDesign, MOST_OPERATIONS } from './clustered-design';
import { influenceColumn, type LinearFit, residualizeOn } from './fit';
import { weightedResiduals } from './sandwich';

// The restricted wild cluster bootstrap (Cameron, Gelbach and Miller 2008). The restricted residuals are e + delta u,
// where delta is the estimate less its null value. A draw's estimate and scores are linear in delta, so five numbers
// a draw give its t statistic under any null (Roodman, MacKinnon, Nielsen and Webb 2019).

const supports = {
  rademacher: [1, -1],
  webb: [0.5, 1, 1.5].flatMap((square) => [Math.sqrt(square), -Math.sqrt(square)]),
};

/** For one set of residuals, the clusters' scores in a draw v are own * v - spill' v, or - left (spill' v). */
interface Response {
  readonly own: Float64Array;
  readonly spill: Matrix;
}

interface Draws {
  readonly responses: readonly Response[];
  readonly left?: Matrix;
  readonly support: readonly number[];
  readonly count: number;
  readonly enumerated: boolean;
  readonly chunk: number;
}

/** Five numbers a draw: the estimate's two coefficients in delta, and the squared scores' three. */
const drawChunk = defineTask<Draws, Float64Array>('wild-cluster-bootstrap', (input) => (index, random) => {
  const { responses, left, support, count, enumerated, chunk } = input;
  const clusters = responses[0].own.length;
  const v = matrix(Math.min(chunk, count - index * chunk), clusters);
  for (let draw = 0; draw < v.rows; draw++) {
    let digits = index * chunk + draw;
    for (let g = 0; g < clusters; g++) {
      v.data[draw * clusters + g] =
        support[enumerated ? digits % support.length : (random.bits() >>> 2) % support.length];
      if (enumerated) digits = Math.floor(digits / support.length);
    }
  }
  const [spilt0, spilt1] = responses.map(
    ({ spill }) => (left ? multiplyTransposed(multiply(v, spill), left) : multiply(v, spill)).data,
  );
  const [own0, own1] = responses.map(({ own }) => own);
  const sums = new Float64Array(5 * v.rows);
  for (let draw = 0, i = 0; draw < v.rows; draw++) {
    let [n0, n1, s00, s01, s11] = [0, 0, 0, 0, 0];
    for (let g = 0; g < clusters; g++, i++) {
      const a = own0[g] * v.data[i];
      const b = own1[g] * v.data[i];
      n0 += a;
      n1 += b;
      s00 += (a - spilt0[i]) * (a - spilt0[i]);
      s01 += (a - spilt0[i]) * (b - spilt1[i]);
      s11 += (b - spilt1[i]) * (b - spilt1[i]);
    }
    sums.set([n0, n1, s00, s01, s11], 5 * draw);
  }
  return sums;
});

/** Clusters by dimensions: each cluster's U_g' W_g values, whitened. */
function clusterMoments(
  { fit, layout, levels, size, root }: ClusteredDesign,
  cluster: Grouping,
  values: Float64Array,
): Matrix {
  const weighted = weightedResiduals(values, fit.weights);
  const moments = matrix(cluster.count, size);
  layout.others.forEach(({ codes }, f) => {
    for (let row = 0; row < fit.rows; row++)
      moments.data[cluster.codes[row] * size + layout.offsets[f] + codes[row]] += weighted[row];
  });
  fit.columns.forEach((column, j) => {
    levelSums(cluster, column, weighted).forEach((total, g) => (moments.data[g * size + levels + j] = total));
  });
  return multiplyTransposed(moments, root);
}

function responsesOf(
  fit: LinearFit,
  cluster: Grouping,
  contrast: Float64Array,
  draws: number,
): Pick<Draws, 'responses' | 'left'> {
  const column = influenceColumn(fit, contrast);
  const spread = quadraticForm(fit.bread, contrast);
  const weighted = weightedResiduals(column, fit.weights);
  const residualSets = [fit.residuals, column.map((value) => value / spread)];
  const owns = residualSets.map((residuals) => levelSums(cluster, residuals, weighted));
  const design = attempt(() => clusteredDesign(fit, cluster));
  const width = Math.min(cluster.count, design instanceof InputError ? Infinity : 2 * design.size);
  const refits = design instanceof InputError ? 1000 * fit.rows : 0;
  if (cluster.count * (4 * draws * width + refits) > MOST_OPERATIONS || cluster.count * width > 1e8) {
    throw new InputError(
      `The wild bootstrap would take too long with ${counted(cluster.count, 'cluster')} and these fixed effects. ` +
        'With so many clusters it adds little: switch it off.',
      [{ label: 'Switch off the bootstrap', patch: { options: { bootstrap: 'none' } } }],
    );
  }
  if (design instanceof InputError) {
    // Too many effects cross the clusters for a low-rank form, so each cluster's residuals are refitted once.
    const spillOf = (residuals: Float64Array, k: number): Float64Array => {
      const part = tabulate(fit.rows, (row) => (cluster.codes[row] === k ? residuals[row] : 0));
      const left = residualizeOn(fit, part);
      return levelSums(cluster, difference(part, left), weighted);
    };
    return {
      responses: residualSets.map((residuals, i) => ({
        own: owns[i],
        spill: fromRows(range(cluster.count).map((k) => spillOf(residuals, k))),
      })),
    };
  }
  const left = clusterMoments(design, cluster, column);
  const spills = [clusterMoments(design, cluster, fit.residuals), scale(left, 1 / spread)];
  if (cluster.count > 2 * left.cols) return { left, responses: spills.map((spill, i) => ({ own: owns[i], spill })) };
  return { responses: spills.map((spill, i) => ({ own: owns[i], spill: multiplyTransposed(spill, left) })) };
}

export interface WildSettings {
  readonly weights: keyof typeof supports;
  readonly draws: number;
  readonly null: number;
  readonly level: number;
  /** The small-sample factor of the variance in t. It cancels in the p-value. */
  readonly factor: number;
}

export interface WildResult {
  readonly statistic: number;
  readonly p: number;
  /** Undefined where no null within 100 standard errors is rejected. */
  readonly lower?: number;
  readonly upper?: number;
  readonly draws: number;
  readonly enumerated: boolean;
  readonly statistics: Float64Array;
}

/** How far, in standard errors, the accepted nulls reach on one side of the estimate. */
function reach(accepts: (distance: number) => boolean): number | undefined {
  let inside = 0;
  while (accepts(inside + 0.25)) if ((inside += 0.25) >= 100) return undefined;
  let outside = inside + 0.25;
  while (outside - inside > 1e-8) {
    const middle = (inside + outside) / 2;
    if (accepts(middle)) inside = middle;
    else outside = middle;
  }
  return (inside + outside) / 2;
}

/** Tests one contrast and inverts the test. Every call with one seed sees the same draws. */
export async function wildBootstrap(
  fit: LinearFit,
  cluster: Grouping,
  contrast: Float64Array,
  settings: WildSettings,
  workspace: Workspace,
): Promise<WildResult> {
  const support = supports[settings.weights];
  const enumerated = support.length ** cluster.count <= settings.draws;
  const count = enumerated ? support.length ** cluster.count : settings.draws;
  const chunk = Math.max(16, Math.min(1024, Math.floor(2e5 / cluster.count)));
  const input = { ...responsesOf(fit, cluster, contrast, count), support, count, enumerated, chunk };
  const sums = matrix(count, 5);
  const chunks = await workspace.map(drawChunk, input, Math.ceil(count / chunk), { label: 'Wild bootstrap' });
  chunks.forEach((part, index) => sums.data.set(part, 5 * chunk * index));

  const estimate = dot(contrast, fit.coefficients);
  const squaredScores = dot(input.responses[0].own, input.responses[0].own);
  const se = Math.sqrt(settings.factor * squaredScores);
  const pAt = (delta: number): number => {
    const { data } = sums;
    // The constant draws tie with the sample, and count as at least as extreme.
    const bar = (delta * (1 - 1e-9)) ** 2 / squaredScores;
    let extreme = 0;
    for (let i = 0; i < data.length; i += 5) {
      const shift = data[i] + delta * data[i + 1];
      if (shift * shift >= bar * (data[i + 2] + delta * (2 * data[i + 3] + delta * data[i + 4]))) extreme++;
    }
    return enumerated ? extreme / count : (1 + extreme) / (1 + count);
  };
  const [lower, upper] = [-1, 1].map((side) => {
    const distance = reach((steps) => pAt(-side * steps * se) > 1 - settings.level + 1e-12);
    return distance === undefined ? undefined : estimate + side * distance * se;
  });
  const delta = estimate - settings.null;
  const statistics = tabulate(count, (draw) => {
    const [n0, n1, s00, s01, s11] = rowOf(sums, draw);
    return (n0 + delta * n1) / Math.sqrt(settings.factor * (s00 + delta * (2 * s01 + delta * s11)));
  });
  return { statistic: delta / se, p: pAt(delta), lower, upper, draws: count, enumerated, statistics };
}
