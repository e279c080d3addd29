import type { Workspace } from '../contract/context';
import { defineTask } from '../contract/task';
import { symmetricPower } from '../numerics/eigen';
import { diagonal, type Matrix, matrix, scaleColumns, scaleRows } from '../numerics/matrix';
import { multiply } from '../numerics/products';
import { quantileOfSorted } from '../numerics/vector';

const CHUNKS = 50;
const CHUNK_DRAWS = 2000;

const drawMaxima = defineTask<Matrix, Float64Array>('gaussian-maxima', (root) => (_, random) => {
  const size = root.rows;
  const { data } = multiply(matrix(CHUNK_DRAWS, size, random.normals(CHUNK_DRAWS * size)), root);
  const maxima = new Float64Array(CHUNK_DRAWS);
  for (let draw = 0; draw < CHUNK_DRAWS; draw++) {
    for (let j = draw * size; j < (draw + 1) * size; j++) maxima[draw] = Math.max(maxima[draw], Math.abs(data[j]));
  }
  return maxima;
});

/** The `level` quantile of the largest |Z| among standard normals correlated as `covariance` says, from 100,000 draws. */
export async function gaussianCritical(covariance: Matrix, level: number, workspace: Workspace): Promise<number> {
  const scales = diagonal(covariance).map((variance) => 1 / Math.sqrt(variance));
  const root = symmetricPower(scaleRows(scaleColumns(covariance, scales), scales), 0.5);
  const maxima = new Float64Array(CHUNKS * CHUNK_DRAWS);
  const chunks = await workspace.map(drawMaxima, root, CHUNKS, { label: 'Simultaneous bands' });
  chunks.forEach((chunk, index) => maxima.set(chunk, index * CHUNK_DRAWS));
  return quantileOfSorted(maxima.sort(), level);
}
