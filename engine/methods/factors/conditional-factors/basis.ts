import { InputError } from '../../../contract/errors';
import { quoted } from '../../../contract/wording';
import { extent, gather, mean, range, standardDeviation } from '../../../numerics/vector';
import { groupRows } from '../../../panel/factor';
import type { TimeAxis } from '../../../panel/time-axis';
import type { Options } from './options';

export interface Variable {
  readonly name: string;
  readonly values: Float64Array;
  /** The span of its spline. */
  readonly limits: readonly [number, number];
}

export const variable = (name: string, values: Float64Array): Variable => ({ name, values, limits: extent(values) });

/** Average ranks, from -0.5 to 0.5. */
function centredRanks(values: Float64Array): Float64Array {
  const order = range(values.length).sort((a, b) => values[a] - values[b]);
  const ranks = new Float64Array(values.length);
  for (let first = 0, end = 0; first < order.length; first = end) {
    while (end < order.length && values[order[end]] === values[order[first]]) end++;
    for (let k = first; k < end; k++) ranks[order[k]] = (first + end - 1) / 2 / (values.length - 1) - 0.5;
  }
  return ranks;
}

export function transformed(given: Variable, time: TimeAxis, transform: Options['transform']): Variable {
  if (transform === 'none') return given;
  const { starts, rows } = groupRows(time.codes, time.count);
  const values = new Float64Array(given.values.length);
  for (let t = 0; t < time.count; t++) {
    const members = rows.subarray(starts[t], starts[t + 1]);
    const own = gather(given.values, members);
    const [least, greatest] = extent(own);
    if (own.length < 2 || (transform === 'standardize' && least === greatest)) {
      throw new InputError(
        `${quoted(given.name)} cannot be transformed in ${time.name} ${time.labels[t]}, where ` +
          `${own.length < 2 ? 'there is only one unit' : 'it has no spread'}. Drop that period, or use no transform.`,
        [{ label: 'Use no transform', patch: { options: { transform: 'none' } } }],
      );
    }
    const [centre, spread] = [mean(own), standardDeviation(own)];
    const scores = transform === 'rank' ? centredRanks(own) : own.map((value) => (value - centre) / spread);
    for (let k = 0; k < members.length; k++) values[members[k]] = scores[k];
  }
  return transform === 'rank' ? { ...given, values, limits: [-0.5, 0.5] } : variable(given.name, values);
}

/** Linear B-splines, less the first, whose place the constant takes. */
function splines({ name, values, limits: [low, high] }: Variable, pieces: number): Variable[] {
  const hat = (j: number) => (value: number) => Math.max(0, 1 - Math.abs((pieces * (value - low)) / (high - low) - j));
  return range(pieces).map((j) => variable(`${name}#${j + 1}`, values.map(hat(j + 1))));
}

/** The terms after the constant. */
export function basisTerms(covariates: Variable[], states: Variable[], { basis, knots }: Options): Variable[] {
  const linear = [...covariates, ...states];
  if (basis === 'spline') return linear.flatMap((one) => splines(one, knots + 1));
  if (basis === 'linear') return linear;
  const product = (a: Variable, b: Variable): Variable =>
    variable(
      `${a.name}*${b.name}`,
      a.values.map((value, row) => value * b.values[row]),
    );
  return [
    ...linear,
    ...states.flatMap((state, s) => [...states.slice(s), ...covariates].map((b) => product(state, b))),
  ];
}
