import type { Values } from './figure';
import { numberAt, type Row } from './result';
import { percent, rounded } from './wording';

// Bounds on violations of parallel trends, as plain data and words. The screen redraws from these as its slider moves.

export const restrictionLabels = {
  smoothness: 'The trend may bend by up to M a period',
  relative: 'Changes up to M times the largest earlier change',
  'relative-smoothness': 'Bends up to M times the largest earlier bend',
  chained: 'Each change up to M times the one before',
  bounded: 'A bias of up to M in each period',
  polyhedron: 'Inequalities of your own',
  none: 'Only the sign or direction',
};
export const signLabels = { positive: 'Upward bias only', negative: 'Downward bias only' };
export const monotoneLabels = { increasing: 'Never falls', decreasing: 'Never rises' };

export interface TrendBound {
  readonly restriction: keyof typeof restrictionLabels;
  readonly sign?: keyof typeof signLabels;
  readonly monotone?: keyof typeof monotoneLabels;
}

/** The range of allowed trends in each period after the reference; null where there is no limit. */
export interface TrendFan {
  readonly lower: Values;
  readonly upper: Values;
}

export interface TrendCurve {
  readonly bound: TrendBound;
  readonly outcome: string;
  /** "the effect in period 0" */
  readonly target: string;
  readonly level: number;
  readonly tested: number;
  readonly original: Row;
  /** The estimates by period; the reference has `reference: true`. */
  readonly event: readonly Row[];
  /** One for each bound `m`: the interval `lower`, `upper` and the identified set `idLower`, `idUpper`. */
  readonly rows: readonly Row[];
  /** Absent when it was not searched for. */
  readonly breakdown?: number | 'none';
  readonly maxPreChange: number;
  readonly mPreLower?: number;
  readonly mPreUpper?: number;
}

/** M is a pure number in these classes, and in the outcome's units in the others. */
export const isRatioBound = ({ restriction }: TrendBound): boolean =>
  restriction === 'relative' || restriction === 'relative-smoothness' || restriction === 'chained';

export const boundUnits = (bound: TrendBound): string =>
  isRatioBound(bound)
    ? 'a ratio'
    : bound.restriction === 'smoothness'
      ? 'outcome units per period squared'
      : 'outcome units';

/** What the bound `m` assumes, in a sentence. */
export function describeBound({ restriction, sign, monotone }: TrendBound, m: string): string {
  const limit = {
    smoothness: `The slope of the gap in trends may change by up to ${m} from one period to the next (in outcome units per period squared).`,
    relative: `After the reference, the gap in trends may change each period by up to ${m} times its largest change before.`,
    'relative-smoothness': `After the reference, the slope of the gap in trends may change each period by up to ${m} times its largest change of slope before.`,
    chained: `After the reference, each change in the gap in trends may be up to ${m} times the change before it.`,
    bounded: `The gap in trends may bias each later period by up to ${m} (in outcome units).`,
    polyhedron: `The gap in trends satisfies the inequalities given, with their limits multiplied by ${m}.`,
    none: 'The gap in trends is not bounded in size.',
  }[restriction];
  const bias = sign ? ` The bias is never ${sign === 'positive' ? 'downward' : 'upward'}.` : '';
  return limit + bias + (monotone ? ` The gap ${monotoneLabels[monotone].toLowerCase()}.` : '');
}

/** "0.0238 to 0.0673", or "empty". */
export function describeInterval(row: Row): string {
  const [lower, upper] = [numberAt(row, 'lower'), numberAt(row, 'upper')];
  return lower === undefined || upper === undefined ? 'empty' : `${rounded(lower)} to ${rounded(upper)}`;
}

const breakdownMeanings: Partial<Record<TrendBound['restriction'], string>> = {
  smoothness: 'the slope of the gap in trends may change by # a period',
  relative: 'the gap in trends may change each period by # times its largest earlier change',
  'relative-smoothness': 'the gap in trends may bend each period by # times its largest earlier bend',
  chained: 'each change in the gap in trends may be # times the one before',
  bounded: 'each period may be biased by #',
};

/** The finding, in a sentence. */
export function describeBreakdown({ bound, target, level, tested, breakdown, rows }: TrendCurve): string {
  const subject = `The ${percent(level)} interval for ${target}`;
  const value = tested === 0 ? 'zero' : rounded(tested);
  if (bound.restriction === 'none')
    return `${subject} is ${describeInterval(rows[0])} when violations are not bounded in size.`;
  if (breakdown === undefined) {
    const last = rows[rows.length - 1];
    return `${subject} is ${describeInterval(last)} at M = ${rounded(last.m as number)}.`;
  }
  if (breakdown === 'none') return `${subject} excludes ${value} at every M that was searched.`;
  if (breakdown === 0) {
    const meaning = bound.restriction.endsWith('smoothness') ? ', where the gap in trends is a straight line' : '';
    return `${subject} holds ${value} even at M = 0${meaning}.`;
  }
  const meaning = breakdownMeanings[bound.restriction]?.replace('#', rounded(breakdown));
  return `${subject} first holds ${value} at M = ${rounded(breakdown)}${meaning ? `, where ${meaning}` : ''}.`;
}
