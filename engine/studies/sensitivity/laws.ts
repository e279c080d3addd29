import { InputError } from '../../contract/errors';
import { counted, listed } from '../../contract/wording';
import type { Random } from '../../numerics/random';
import { range, sum } from '../../numerics/vector';
import { requireTiming, type Scene, type Timing } from './scene';
import { type Law, LEFT_OUT } from './stage';

/** Fewer untreated groups than this say nothing about how an estimate varies. */
const FEWEST_GROUPS = 8;

/** How placebo laws are drawn on untreated observations. Plain data. */
export interface LawPlan {
  readonly groups: number;
  /** The length of a placebo sample, and each first position that it may have, with the groups untreated throughout. */
  readonly periods: number;
  readonly windows: readonly { readonly from: number; readonly eligible: readonly number[] }[];
  /** Groups in a placebo sample. */
  readonly size: number;
  /** Who is treated when, counted from the window's start. */
  readonly cohorts: readonly { readonly offset: number; readonly count: number }[];
  /** How many different laws there are. */
  readonly distinct: number;
}

/** The number of ways to deal `counts` of each label. */
function arrangements(counts: readonly number[]): number {
  let [ways, dealt] = [1, 0];
  for (const count of counts) for (let i = 1; i <= count; i++) ways = (ways * ++dealt) / i;
  return Math.round(ways);
}

/** Members of each cohort, then controls, then groups left out. */
function labelCounts({ cohorts, size }: Pick<LawPlan, 'cohorts' | 'size'>, eligible: number): number[] {
  const treated = cohorts.map(({ count }) => count);
  return [...treated, size - sum(treated), eligible - size];
}

/** The study's cohorts, scaled to `size` groups by largest remainders and to `periods` periods. */
function scaledCohorts({ starts, cohorts, time }: Timing, size: number, periods: number): LawPlan['cohorts'] {
  const members = cohorts.map((start) => starts.filter((other) => other === start).length);
  const studied = starts.filter((start) => start > 0).length;
  const controls = Math.min(2, studied - sum(members));
  const treated = Math.max(1, Math.min(size - controls, Math.round((sum(members) * size) / studied)));
  const shares = members.map((count) => (count * treated) / sum(members));
  const counts = shares.map(Math.floor);
  const byRemainder = range(shares.length).sort((a, b) => shares[b] - counts[b] - (shares[a] - counts[a]));
  for (const k of byRemainder.slice(0, treated - sum(counts))) counts[k]++;
  const byOffset = new Map<number, number>();
  cohorts.forEach((start, k) => {
    const offset = Math.max(1, Math.min(periods - 1, Math.round((start * periods) / time.count)));
    if (counts[k]) byOffset.set(offset, (byOffset.get(offset) ?? 0) + counts[k]);
  });
  return [...byOffset].map(([offset, count]) => ({ offset, count }));
}

function planOver(study: Timing, source: Scene, periods: number): LawPlan {
  const { group, time, clean } = requireTiming(source);
  const outcome = source.data.numbers('outcome');
  const [first, last] = [new Int32Array(group.count).fill(time.count), new Int32Array(group.count).fill(-1)];
  group.codes.forEach((code, row) => {
    if (Number.isNaN(outcome[row])) return;
    first[code] = Math.min(first[code], time.codes[row]);
    last[code] = Math.max(last[code], time.codes[row]);
  });
  const all = range(Math.max(0, time.count - periods + 1)).map((from) => ({
    from,
    eligible: range(group.count).filter(
      (j) => clean[j] >= from + periods && first[j] < from + periods && last[j] >= from,
    ),
  }));
  const size = Math.min(
    study.starts.filter((start) => start > 0).length,
    Math.max(0, ...all.map(({ eligible }) => eligible.length)),
  );
  const windows = all.filter(({ eligible }) => eligible.length >= size);
  const cohorts = scaledCohorts(study, size, periods);
  const distinct = size
    ? sum(windows.map(({ eligible }) => arrangements(labelCounts({ cohorts, size }, eligible.length))))
    : 0;
  return { groups: group.count, periods, windows, size, cohorts, distinct };
}

/** Laws with the study's timing and treated share. With too few never-treated groups they go to the periods before treatment. */
export function planLaws(study: Timing, source: Scene, pool?: 'never' | 'before'): LawPlan {
  const whole = planOver(study, source, study.time.count);
  if (pool !== 'before' && whole.size >= FEWEST_GROUPS) return whole;
  const { starts, clean, noun } = source.timing!;
  const early = clean.reduce((least, count, j) => (starts[j] > 0 ? Math.min(least, count) : least), study.time.count);
  const before = pool !== 'never' && early >= 2 ? planOver(study, source, early) : undefined;
  if (before && before.size >= FEWEST_GROUPS) return before;
  const found = [
    ...(pool === 'before' ? [] : [`${whole.size} untreated throughout`]),
    ...(pool === 'never'
      ? []
      : [before ? `${before.size} in all` : 'fewer than 2 periods before the first is treated']),
  ];
  throw new InputError(
    `There are too few untreated units for placebo laws to mean anything. They need ${FEWEST_GROUPS} ${noun}s, and there are ${listed(found)}.`,
  );
}

/** The `index`-th arrangement of the labels, in dictionary order. */
function arrangement(counts: number[], index: number): number[] {
  let [ways, left] = [arrangements(counts), sum(counts)];
  return range(left).map(() => {
    let label = 0;
    for (; index >= (ways * counts[label]) / left; label++) index -= (ways * counts[label]) / left;
    ways = (ways * counts[label]--) / left--;
    return label;
  });
}

/** With no more laws than draws, each is used once, and nothing is left to chance. */
export const listsAll = (plan: LawPlan, draws: number): boolean => plan.distinct <= draws;

export function lawAt(plan: LawPlan, draws: number, index: number, random: Random): Law {
  const { windows, cohorts, periods } = plan;
  const countsIn = (window: number): number[] => labelCounts(plan, windows[window].eligible.length);
  let window = 0;
  let labels: ArrayLike<number>;
  if (listsAll(plan, draws)) {
    for (; index >= arrangements(countsIn(window)); window++) index -= arrangements(countsIn(window));
    labels = arrangement(countsIn(window), index);
  } else {
    window = random.below(windows.length);
    const dealt = countsIn(window).flatMap((count, label) => new Array<number>(count).fill(label));
    labels = random.sample(dealt.length).map((place) => dealt[place]);
  }
  const { from, eligible } = windows[window];
  const startOf = [...cohorts.map(({ offset }) => from + offset), from + periods, LEFT_OUT];
  const starts = new Int32Array(plan.groups).fill(LEFT_OUT);
  eligible.forEach((j, place) => (starts[j] = startOf[labels[place]]));
  return { from, to: from + periods, starts };
}

export const treatedIn = ({ cohorts }: LawPlan): number => sum(cohorts.map(({ count }) => count));

/** How the laws were made, and how their samples differ from the study's. */
export function describePlan(
  plan: LawPlan,
  study: Timing,
  { time, group, noun, splitsClusters }: Timing,
): { note: string; shortfall?: string; scattered: string[] } {
  const { size, periods, windows, cohorts } = plan;
  const [{ from }] = windows;
  const when =
    windows.length > 1
      ? `in ${periods} consecutive periods drawn at random`
      : `from ${listed(
          cohorts.map(({ offset }) => time.labels[from + offset]),
          6,
          'or',
        )}, over ${time.labels[from]} to ${time.labels[from + periods - 1]}`;
  const note =
    `Each placebo law treats ${treatedIn(plan)} of ${counted(size, `untreated ${noun}`)} ${when}. No treated observation is used.` +
    (noun === 'row' || size > 200
      ? ` If the real policy was set at a higher level than ${group.name}, choose that level as the cluster.`
      : '');
  const studied = study.starts.filter((start) => start > 0).length;
  const shortfall =
    periods < study.time.count
      ? `The placebo samples have ${periods} periods where the study has ${study.time.count}, so its timing is compressed`
      : size < 0.8 * studied
        ? `The placebo samples have ${counted(size, noun)} against the study’s ${counted(studied, noun)}`
        : undefined;
  const scattered = splitsClusters
    ? [
        `Treatment varies within clusters, so laws fall on single ${noun}s at random. If the real one is bunched in clusters, the placebos understate the noise.`,
      ]
    : [];
  return { note, shortfall, scattered };
}
