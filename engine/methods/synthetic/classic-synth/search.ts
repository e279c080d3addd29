import { nelderMead } from '../../../numerics/nelder-mead';
import { Random } from '../../../numerics/random';
import { extent, range, tabulate } from '../../../numerics/vector';
import { type Distances, mspeBound, mspeOf, weightsFor, withMatching } from './matching';

export interface Minimum {
  /** Adds to one. */
  readonly v: Float64Array;
  readonly weights: Float64Array;
  readonly mspe: number;
  /** Reached from one of the two starts that Synth uses. */
  readonly local: boolean;
}

/** No predictor's weight falls below this share of the largest, in logs. */
const FLOOR = Math.log(1e-8);
const RANDOM_POINTS = 2000;
const RANDOM_STARTS = 10;

function fromLogs(logs: Float64Array, v: Float64Array): Float64Array {
  let top = -Infinity;
  for (let k = 0; k < v.length; k++) if (logs[k] > top) top = logs[k];
  let total = 0;
  for (let k = 0; k < v.length; k++) total += v[k] = Math.exp(Math.max(logs[k] - top, FLOOR));
  for (let k = 0; k < v.length; k++) v[k] /= total;
  return v;
}

function toLogs(v: Float64Array): Float64Array {
  const [, top] = extent(v);
  return v.map((weight) => Math.max(Math.log(weight / top), FLOOR));
}

function descendAll(
  distances: Distances,
  mspeAt: (v: Float64Array) => number,
  usual: readonly Float64Array[],
  seed?: number,
): Minimum[] {
  const count = usual[0].length;
  const scratch = new Float64Array(count);
  const objective = (logs: Float64Array): number => mspeAt(fromLogs(logs, scratch));
  const settings = { edge: 2, evaluations: 100 * count, target: mspeBound(distances) * (1 + 1e-10) };
  const minima: Minimum[] = [];
  const atBound = (): boolean => minima.some(({ mspe }) => mspe <= settings.target);
  const descend = (start: Float64Array, local: boolean): void => {
    if (atBound()) return;
    const first = nelderMead(objective, start, settings);
    const { point } = nelderMead(objective, toLogs(fromLogs(first.point, scratch)), settings);
    const v = fromLogs(point, new Float64Array(count));
    const weights = weightsFor(distances, v);
    minima.push({ v, weights, mspe: mspeOf(distances, weights), local });
  };
  for (const v of usual) descend(toLogs(v), true);
  if (seed === undefined || atBound()) return minima;
  const random = Random.seeded(seed);
  const points = range(RANDOM_POINTS).map(() => {
    const logs = tabulate(count, () => FLOOR * random.uniform());
    return { logs, value: objective(logs) };
  });
  for (const { logs } of points.sort((a, b) => a.value - b.value).slice(0, RANDOM_STARTS)) descend(logs, false);
  for (let corner = 0; corner < count; corner++)
    descend(
      tabulate(count, (k) => (k === corner ? 0 : FLOOR)),
      false,
    );
  return minima;
}

/** The nested problem: what each start leads to. `usual` are Synth's starts; a `seed` adds the global ones. */
export const searchV = (distances: Distances, usual: readonly Float64Array[], seed?: number): Minimum[] =>
  withMatching(distances, (mspeAt) => descendAll(distances, mspeAt, usual, seed));
