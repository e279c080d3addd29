import type { Figure, Mark } from '../../contract/figure';
import type { Row } from '../../contract/result';
import { counted, listed, percent, rounded } from '../../contract/wording';
import { median, range } from '../../numerics/vector';
import type { Calibration } from './calibration';
import { errorRates, type ErrorRates, isUsable, POWER, SIZE } from './error-rates';
import type { LawOutcome } from './law-runs';
import { describePlan, type LawPlan, listsAll, treatedIn } from './laws';
import type { Timing } from './scene';
import type { Draft } from './subject';
import { firstSentence, forest, inList } from './words';

type Rated = ErrorRates & { readonly name: string; readonly isOwn: boolean };

/** Beyond Monte Carlo error. */
const overRejects = ({ lower }: Rated): boolean => lower > SIZE;
const withRate = ({ name, rate }: Rated): string => `${inList(name)} (${percent(rate)})`;

function sizeFinding(rated: readonly Rated[], laws: number): string {
  const [over, under] = [rated.filter(overRejects), rated.filter(({ upper }) => upper < SIZE)];
  const near = rated.filter((one) => !over.includes(one) && !under.includes(one));
  const clause = (some: readonly Rated[], [one, many]: readonly string[]): string[] =>
    some.length ? [`${listed(some.map(withRate), 8)} ${some.length > 1 ? many : one}`] : [];
  const within = `within Monte Carlo error (about ${Number((196 * Math.sqrt((SIZE * (1 - SIZE)) / laws)).toFixed(1))} points) of 5%`;
  return `Under ${counted(laws, 'placebo law')} with no effect, ${[
    ...clause(over, ['rejects too often', 'reject too often']),
    ...clause(near, [`is ${within}`, `are ${within}`]),
    ...clause(under, ['rejects less often than 5%', 'reject less often than 5%']),
  ].join('; ')}.`;
}

/** How much smaller the study's standard error should be than a placebo's, were all groups equally noisy. */
function precisionGain(plan: LawPlan, { starts, time }: Timing): number | undefined {
  const [treated, controls] = [
    starts.filter((start) => start > 0 && start < time.count).length,
    starts.filter((start) => start === time.count).length,
  ];
  if (plan.periods < time.count || controls === 0 || plan.size === treatedIn(plan)) return undefined;
  const gain = Math.sqrt((1 / treated + 1 / controls) / (1 / treatedIn(plan) + 1 / (plan.size - treatedIn(plan))));
  return gain < 0.9 ? gain : undefined;
}

function powerFinding(rated: readonly Rated[], estimate: number, gain: number | undefined): string[] {
  const bounded = rated.filter(({ detectable }) => Number.isFinite(detectable));
  const sound = bounded.filter((one) => !overRejects(one));
  if (sound.length === 0)
    return bounded.length
      ? ['Every procedure with a power curve rejects too often, so its smallest detectable effect flatters it.']
      : [];
  // The most powerful would tend to be the most lenient.
  const best = sound.reduce((a, b) => (Math.abs(b.rate - SIZE) < Math.abs(a.rate - SIZE) ? b : a));
  const scaled = gain ? `, or roughly ${rounded(gain * best.detectable!)} in a sample of the study’s size` : '';
  return [
    `${best.name}, whose rate is nearest 5%, has ${percent(POWER)} power against an effect of ` +
      `${rounded(best.detectable!)}${scaled}. The estimate is ${rounded(estimate)}.`,
  ];
}

function powerFigure(rated: readonly Rated[], label: string): Figure[] {
  const typical = median(rated.flatMap(({ detectable }) => (Number.isFinite(detectable) ? [detectable!] : [])));
  if (!(typical > 0)) return [];
  const x = range(41).map((step) => (2 * typical * step) / 40);
  const lines = rated.flatMap((one, tone): Mark[] =>
    one.power
      ? [
          {
            kind: 'line',
            name: one.name,
            tone,
            dashed: overRejects(one),
            x,
            y: x.map((effect) => 100 * one.power!(effect)),
          },
        ]
      : [],
  );
  return [
    {
      id: 'power',
      title: 'Power curves',
      caption: `For a constant effect of either sign.${rated.some(overRejects) ? ' A dashed procedure rejects too often, which flatters its power.' : ''}`,
      x: { label: `${label}, in size` },
      y: { label: 'Zero is rejected (%)' },
      marks: [{ kind: 'rule', y: 100 * POWER }, { kind: 'rule', y: 100 * SIZE }, ...lines],
    },
  ];
}

function rateFigure(rated: readonly Rated[]): Figure {
  const rows = rated.map((one): Row => ({
    term: one.name,
    estimate: 100 * one.rate,
    lower: 100 * one.lower,
    upper: 100 * one.upper,
    over: overRejects(one),
  }));
  return forest(
    {
      id: 'rejection-rates',
      title: 'How often a true zero is rejected',
      caption: 'Bars are 95% Monte Carlo intervals.',
    },
    rows,
    'Rejections at a nominal 5% (%)',
    [
      { name: 'Too often', tone: 'contrast', holds: ({ over }) => over === true },
      { name: 'Not seen to be too often', tone: 'accent', holds: () => true },
    ],
    [{ kind: 'rule', x: 100 * SIZE, label: '5%', tone: 'ink' }],
  );
}

const rateRow = ({ name, rate, error, detectable, laws }: Rated): Row => ({
  term: name,
  estimate: 100 * rate,
  se: 100 * error,
  detectable,
  draws: laws,
});

function failures(names: readonly string[], outcomes: readonly LawOutcome[]): string[] {
  return names.flatMap((name, place) => {
    const lost = outcomes.filter(({ tests }) => !isUsable(tests[place])).map(({ tests }) => tests[place].refusal);
    const cause = lost.find(Boolean);
    return lost.length > 0.02 * outcomes.length
      ? [
          `${name} gave no test under ${lost.length} of ${counted(outcomes.length, 'law')}. ${cause ? firstSentence(cause) : ''}`.trim(),
        ]
      : [];
  });
}

function limits({ work: { plan, draws }, timing }: Calibration, shortfall: string | undefined): string[] {
  const consequence =
    plan.periods < timing.time.count
      ? 'Shocks have less time to build up than in the study.'
      : 'Procedures that need many clusters do worse here than they would in the study, and every one has less power.';
  return [
    ...(shortfall ? [`${shortfall}. ${consequence}`] : []),
    ...(listsAll(plan, draws)
      ? [
          `Only ${plan.distinct} different laws exist, and each was used once. The errors shown are those of a sample of that size.`,
        ]
      : []),
  ];
}

export function calibrationDraft(calibration: Calibration, outcomes: readonly LawOutcome[]): Draft {
  const { work, timing, scene, procedures, headline } = calibration;
  const { note, shortfall, scattered } = describePlan(work.plan, timing, scene.timing!);
  const rated = procedures.flatMap((procedure, place) => {
    const rates = errorRates(outcomes.map(({ tests }) => tests[place]));
    return rates ? [{ ...rates, ...procedure }] : [];
  });
  // Procedures for another estimate are named only when none for this one keeps its size.
  const own = rated.filter(({ isOwn }) => isOwn);
  const named = own.every(overRejects) ? rated : own;
  const powerless = rated.filter(({ power }) => !power).map(({ name }) => name);
  return {
    level: 1 - SIZE,
    findings: rated.length
      ? [
          sizeFinding(named, outcomes.length),
          ...powerFinding(named, headline.estimate, precisionGain(work.plan, timing)),
        ]
      : ['No procedure gave a test under the placebo laws.'],
    warnings: [
      ...limits(calibration, shortfall),
      ...scattered,
      ...failures(
        procedures.map(({ name }) => name),
        outcomes,
      ),
    ],
    notes: [
      note,
      'Laws are assigned at random, so parallel trends holds by construction: this tests the inference, not the design. Monte Carlo error does not cover the luck of which untreated units there are.',
      'Power is read from the placebo intervals, since a constant effect only shifts them. Resampling procedures use fewer draws here than in the analysis.',
      ...(powerless.length ? [`There is no power curve without an interval, so none for ${listed(powerless)}.`] : []),
    ],
    figures: rated.length ? [rateFigure(rated), ...powerFigure(rated, headline.label)] : [],
    tables: [
      {
        id: 'rates',
        title: 'Size and power on placebo laws',
        term: 'Procedure',
        fields: {
          estimate: 'Rejects at 5% (%)',
          se: 'Monte Carlo error',
          detectable: 'Smallest detectable effect',
          draws: 'Laws',
        },
        note: `The smallest detectable effect is found with ${percent(POWER)} power. ${note}`,
        rows: rated.map(rateRow),
      },
    ],
  };
}
