import { isRatioBound } from '../../../contract/trends';
import { normalQuantile } from '../../../numerics/distributions';
import { dot, extent } from '../../../numerics/vector';
import { accepts, lastAccepted, lastBelow, type Test } from './conditional';
import { type FixedLength, fixedLengthIntervals } from './fixed-length';
import { type Directions, leastFavourableCutoff } from './least-favourable';
import { standardised, type TrendModel } from './model';
import { type Polyhedron, polyhedra, type Restriction, within } from './restriction';
import { involvesLater, Vertices } from './vertices';

export type Inference = 'flci' | 'conditional' | 'hybrid-flci' | 'hybrid-lf';

export interface Settings extends Restriction {
  readonly inference: Inference;
  readonly moments: 'post' | 'all';
  readonly level: number;
  readonly kappa: number;
  readonly directions: Directions;
}

export type Interval = readonly [lower: number, upper: number];

export const defaultInference = ({ restriction, sign, monotone }: Restriction): Inference =>
  restriction !== 'smoothness' ? 'hybrid-lf' : sign || monotone ? 'hybrid-flci' : 'flci';

const toInterval = ({ estimate, se }: TrendModel, below: number, above: number): Interval | undefined =>
  below > -Infinity && above > -Infinity ? [estimate - se * below, estimate + se * above] : undefined;

/** The targets that fit the point estimates exactly, for each bound: (5) and (6) of the 2020 draft. */
export function identifiedSets(model: TrendModel, restriction: Restriction): (m: number) => Interval | undefined {
  const all = polyhedra(model, restriction);
  // The largest earlier change allows all that a smaller one does.
  const union = restriction.restriction.startsWith('relative') ? all.slice(0, 1) : all;
  return (m) => {
    const systems = union.map((polyhedron) => polyhedron.vertices(m, false));
    const end = (side: number): number => extent(systems.map((vertices) => lastBelow(vertices, side, 0)))[1];
    return toInterval(model, end(-1), end(1));
  };
}

/** Robust inference on one target under one restriction, for any bound `m`. All values are in the outcome's units. */
export class TrendAnalysis {
  private readonly union: readonly Polyhedron[];
  private readonly cutoffs = new Map<number, number>();
  private cutoffsBound = NaN;
  private shortest?: (m: number, level: number) => FixedLength;

  constructor(
    readonly model: TrendModel,
    readonly settings: Settings,
  ) {
    this.union = polyhedra(model, settings);
  }

  fixedLength(m: number, level = this.settings.level): FixedLength {
    return (this.shortest ??= fixedLengthIntervals(this.model))(m, level);
  }

  /** From the least to the greatest accepted target; undefined when none is accepted. */
  interval(m: number): Interval | undefined {
    const [below, above] = this.ends(m, [-Infinity, -Infinity], false);
    return toInterval(this.model, below, above);
  }

  /** Whether the interval holds `value`; cheaper than finding its ends. */
  covers(m: number, value: number): boolean {
    const theta = (value - this.model.estimate) / this.model.se;
    const [below, above] = this.ends(m, [-theta, theta], true);
    return below >= -theta && above >= theta;
  }

  /** The test of one value. The interval also fills any gaps between accepted values. */
  accepts(m: number, value: number): boolean {
    if (this.settings.inference === 'flci') return this.covers(m, value);
    const theta = (value - this.model.estimate) / this.model.se;
    const testOf = this.tests(m);
    return this.union.some((polyhedron) => {
      const vertices = polyhedron.vertices(m, this.settings.moments === 'all');
      return accepts(vertices, theta, testOf(polyhedron, vertices));
    });
  }

  /** Whether the estimates before the reference satisfy the restriction themselves. */
  fitsEarlierPeriods(m: number): boolean {
    const { model, settings } = this;
    // The ratio classes take their bound from those periods, so only a shape can fail there.
    const [polyhedron] = isRatioBound(settings) ? polyhedra(model, { ...settings, restriction: 'none' }) : this.union;
    return polyhedron
      .rows(m)
      .every((row) => involvesLater(model, row) || dot(row.form, model.values) <= row.limit + 1e-9);
  }

  /** The smallest bound whose interval holds `value`: a scan of 0 to `range`, doubled as needed, then bisection. */
  breakdown(value: number, range: number): number | undefined {
    if (this.covers(0, value)) return 0;
    if (this.settings.restriction === 'none') return undefined;
    let low = 0;
    for (let doublings = 0; doublings <= 10; doublings++) {
      for (let step = doublings ? 21 : 1; step <= 40; step++) {
        let high = (range * 2 ** doublings * step) / 40;
        if (!this.covers(high, value)) {
          low = high;
          continue;
        }
        for (let round = 0; round < 60 && high - low > 1e-6 * high; round++) {
          const middle = (low + high) / 2;
          if (this.covers(middle, value)) high = middle;
          else low = middle;
        }
        return high;
      }
    }
    return undefined;
  }

  /** How far the accepted targets reach below and above the estimate; -Infinity unless past `floors`. */
  private ends(m: number, floors: readonly number[], anyWillDo: boolean): number[] {
    if (this.settings.inference === 'flci') {
      const { estimator, halfLength } = this.fixedLength(m);
      return [halfLength - estimator.value, halfLength + estimator.value];
    }
    const testOf = this.tests(m);
    const ends = [-Infinity, -Infinity];
    for (const polyhedron of this.union) {
      const vertices = polyhedron.vertices(m, this.settings.moments === 'all');
      let test: Test | undefined;
      for (let end = 0; end < 2; end++) {
        if (anyWillDo && ends[end] > -Infinity) continue;
        const floor = Math.max(floors[end], ends[end]);
        const side = end ? 1 : -1;
        if (
          !test &&
          this.settings.inference === 'hybrid-lf' &&
          lastBelow(vertices, side, this.cutoffCeiling()) <= floor
        )
          continue;
        test ??= testOf(polyhedron, vertices);
        ends[end] = Math.max(ends[end], lastAccepted(vertices, side, test, floor));
      }
      if (anyWillDo && Math.min(ends[0], ends[1]) > -Infinity) break;
    }
    return ends;
  }

  /** No least favourable critical value exceeds this, so a polyhedron far inside the interval is skipped unseen. */
  private cutoffCeiling(): number {
    const { moments, restriction, kappa } = this.settings;
    const dimension = moments === 'all' || restriction === 'polyhedron' ? this.model.pre + 1 : 3;
    const logOdds = -Math.log(kappa);
    // A chi-square tail bound (Laurent and Massart 2000).
    return Math.sqrt(dimension + 2 * Math.sqrt(dimension * logOdds) + 2 * logOdds);
  }

  private tests(m: number): (polyhedron: Polyhedron, vertices: Vertices) => Test {
    const { inference, level, kappa, directions } = this.settings;
    const size = inference === 'conditional' ? 1 - level : (1 - level - kappa) / (1 - kappa);
    const fixed = inference === 'hybrid-flci' ? this.fixedLength(m, 1 - kappa) : undefined;
    if (isRatioBound(this.settings) && m !== this.cutoffsBound) this.cutoffs.clear();
    this.cutoffsBound = m;
    return ({ twin }, vertices) => {
      if (inference !== 'hybrid-lf') return { size, cutoff: Infinity, fixed };
      if (!this.cutoffs.has(twin)) this.cutoffs.set(twin, leastFavourableCutoff(vertices, kappa, directions));
      return { size, cutoff: this.cutoffs.get(twin)!, fixed };
    };
  }
}

export interface Benchmarks {
  readonly maxPreChange: number;
  /** One-sided confidence limits for the largest second difference before the reference; they need two periods. */
  readonly mPreLower?: number;
  readonly mPreUpper?: number;
}

/** Section 7.3 of the 2020 draft. */
export function benchmarks(model: TrendModel, level: number): Benchmarks {
  const size = (form: Float64Array): number => Math.abs(dot(form, model.values));
  const maxPreChange = model.unit * extent(model.earlierDifferences(1).map(size))[1];
  const bends = model.earlierDifferences(2);
  if (bends.length === 0) return { maxPreChange };
  // The bound takes the target's place: each row falls by one as it rises by one.
  const rows = bends.flatMap((form) => within(form, 0));
  const vertices = new Vertices(
    rows.map(({ form }) => standardised({ ...model.moment(form), slope: 1 }, model.sd(form))),
  );
  return {
    maxPreChange,
    mPreLower: -model.unit * lastAccepted(vertices, -1, { size: 1 - level, cutoff: Infinity }, -Infinity, 0),
    mPreUpper: model.unit * extent(bends.map((form) => size(form) + normalQuantile(level) * model.sd(form)))[1],
  };
}

/** The range of the bounds shown when the user lists none. */
export const defaultRange = (model: TrendModel, restriction: Restriction, { mPreUpper }: Benchmarks): number =>
  isRatioBound(restriction) ? 2 : (mPreUpper ?? model.unit * model.sd(model.difference(0, -1)));
