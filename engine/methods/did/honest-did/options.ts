import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { analysis, choice, either, flag, list, number, option, record } from '../../../contract/options';
import { monotoneLabels, restrictionLabels, signLabels } from '../../../contract/trends';
import { defaultInference, type Settings } from './analysis';
import type { Directions } from './least-favourable';
import type { Estimates } from './model';

const window = option(list(number(), { minLength: 2, maxLength: 2 }), {
  label: 'Window',
  help: 'The first and last period to keep.',
  auto: 'All periods',
});

export const input = option(
  either({
    'An analysis of these data': record({
      spec: option(analysis(), { label: 'Event study', help: 'Its leads and lags are used.', required: true }),
      window,
    }),
    'Estimates from elsewhere': record({
      periods: option(list(number()), { label: 'Periods', help: 'One for each estimate.', required: true }),
      estimates: option(list(number()), { label: 'Estimates', help: 'The leads and lags.', required: true }),
      covariance: option(list(list(number())), {
        label: 'Covariance matrix',
        help: 'One row and one column for each estimate.',
        required: true,
      }),
      reference: option(either({ 'One period': number(), Several: list(number()) }), {
        label: 'Reference period',
        help: 'The period normalised to zero.',
        default: -1,
      }),
      window,
    }),
  }),
  { label: 'Estimates', help: 'An event study with one reference period.', required: true },
);

export const inferenceLabels = {
  flci: 'Fixed-length interval',
  conditional: 'Conditional test',
  'hybrid-flci': 'Hybrid: fixed-length, then conditional',
  'hybrid-lf': 'Hybrid: least favourable, then conditional',
};

export const options = {
  restriction: option(choice(restrictionLabels), {
    label: 'Allowed violations',
    help: 'How the gap in trends between treated and comparison units may move. M sets how much.',
    default: 'smoothness',
  }),
  A: option(list(list(number()), { minLength: 1 }), {
    label: 'Coefficients of the inequalities',
    help: 'A in "A × trend ≤ M × d": one column for each period in order, without the reference.',
    when: { restriction: ['polyhedron'] },
  }),
  d: option(list(number(), { minLength: 1 }), {
    label: 'Limits of the inequalities',
    help: 'd in "A × trend ≤ M × d": one for each row.',
    when: { restriction: ['polyhedron'] },
  }),
  sign: option(choice(signLabels), {
    label: 'Sign of the bias',
    help: 'Known direction of the violation after treatment. It is that of the bias, not of the effect.',
    auto: 'Either',
  }),
  monotone: option(choice(monotoneLabels), {
    label: 'Direction of the trend',
    help: 'Known direction of the gap in trends, before and after treatment.',
    auto: 'Either',
  }),
  target: option(
    either({
      Summary: choice({ first: 'First period after the reference', average: 'Average of the later periods' }),
      'One period': record({
        period: option(number(), { label: 'Period', help: 'After the reference.', required: true }),
      }),
      'Weighted sum': record({
        weights: option(list(number()), { label: 'Weights', help: 'One for each later period.', required: true }),
      }),
    }),
    { label: 'Effect of interest', help: 'The effect, or sum of effects, that the intervals cover.', default: 'first' },
  ),
  m: option(list(number({ min: 0 }), { minLength: 1 }), {
    label: 'Bounds M',
    help: 'An interval is given for each.',
    auto: 'From 0 to a range that suits the restriction',
  }),
  inference: option(choice(inferenceLabels), {
    label: 'Interval',
    help: 'The two that use fixed-length intervals need the smoothness restriction.',
    auto: "The authors' advice for the restriction",
    advanced: true,
  }),
  moments: option(choice({ post: 'Those that involve later periods', all: 'All' }), {
    label: 'Inequalities tested',
    help: 'With all of them, earlier periods that contradict the bound can empty the interval.',
    default: 'post',
    advanced: true,
  }),
  kappa: option(number({ above: 0, below: 1 }), {
    label: 'Size of the first stage',
    help: "The part of the test's size that a hybrid spends on its first stage.",
    auto: 'A tenth of the size',
    advanced: true,
  }),
  null: option(number(), {
    label: 'Value tested',
    help: 'The breakdown value is the smallest M whose interval holds this.',
    default: 0,
    advanced: true,
  }),
  breakdown: option(flag(), {
    label: 'Find the breakdown value',
    help: 'Searches for the smallest M at which the value tested is no longer rejected.',
    default: true,
    advanced: true,
  }),
};

type Options = Omit<Settings, 'inference' | 'kappa' | 'directions'> & Partial<Pick<Settings, 'inference' | 'kappa'>>;

function checkPolyhedron({ A, d }: Options, periods: number): void {
  if (A && d && A.length === d.length && A.every((row) => row.length === periods)) return;
  throw new InputError(
    `The "polyhedron" restriction needs "A", with ${periods} columns (the periods in order, without the reference), ` +
      'and "d", with one limit for each row of "A".',
  );
}

/** Fills in the defaults that depend on other options, and refuses what does not go together. */
export function settle(given: Options, { pre, values }: Estimates, directions: Directions, notes: Notes): Settings {
  const { restriction, sign, monotone, level, inference = defaultInference(given), kappa = (1 - level) / 10 } = given;
  const post = values.length - pre;
  if (level < 0.5) {
    throw new InputError(
      `"level" is the coverage of the intervals, such as 0.95, and here must be at least 0.5; it is ${level}.`,
      [{ label: 'Use 95% intervals', patch: { options: { level: 0.95 } } }],
    );
  }
  if (restriction === 'polyhedron') checkPolyhedron(given, values.length);
  if (kappa >= 1 - level - 1e-12) {
    throw new InputError(
      `"kappa" must be below the size of the test, ${Number((1 - level).toPrecision(6))}; it is ${kappa}.`,
    );
  }
  if (restriction !== 'smoothness' && inference.endsWith('flci')) {
    throw new InputError(
      `The inference "${inference}" needs the "smoothness" restriction: under "${restriction}" a fixed-length ` +
        'interval is not available, and for relative bounds its bias is infinite. Choose "hybrid-lf" or "conditional".',
      [{ label: 'Use the advised interval', patch: { options: { inference: null } } }],
    );
  }
  if (restriction === 'relative-smoothness' && pre < 2) {
    throw new InputError(
      'The "relative-smoothness" restriction needs at least 2 pre-treatment periods before the reference; there is 1. ' +
        'Choose "relative".',
      [{ label: 'Bound changes, not bends', patch: { options: { restriction: 'relative' } } }],
    );
  }
  if (restriction === 'chained' && post > 10 && !monotone) {
    throw new InputError(
      `The "chained" restriction allows at most 10 periods after the reference unless "monotone" is set; there are ${post}. ` +
        'Narrow the "window", or choose "relative".',
    );
  }
  if (inference === 'flci' && (sign || monotone)) {
    notes.warn(
      'A fixed-length interval cannot use the sign or direction of the bias. Choose a hybrid interval to use it.',
    );
  }
  return { ...given, inference, kappa, directions };
}
