import type { PanelOptions } from '../../contract/dashboard';
import type { Figure } from '../../contract/figure';
import type { Result, Row } from '../../contract/result';
import { counted, listed, rounded } from '../../contract/wording';
import { clusterFacts } from './advice';
import { type Entry, type EstimatorPlan, OWN, planEstimators } from './estimator-plan';
import { eventOverlays, type EventSeries } from './event-overlay';
import { ATT, sameEstimate } from './procedures';
import { requireTiming, sceneOf } from './scene';
import { type Outcomes, rerunAll, type RerunOutcome, rowAt } from './stage';
import { type Draft, type Headline, headlineOf, type Subject } from './subject';
import { endsOf, firstSentence, forest, span, testRow } from './words';

interface Comparison extends EstimatorPlan {
  readonly headline: Headline;
  readonly baseline: Result;
  /** The length of a period, in time's own units. */
  readonly step: number;
  /** With one treated cluster, a clustered standard error takes that cluster's own shock to be zero. */
  readonly loneTreated: boolean;
}

function differences(
  { estimand, lost }: Entry,
  { result, fellBack }: RerunOutcome,
  { entries, baseline }: Comparison,
): string | undefined {
  const [used, usual] = [result!, baseline].map(({ scalars }) => scalars.observations);
  const absorbs = ({ warnings }: Result): boolean => warnings.some((warning) => /collinear/.test(warning));
  const ignored = [
    ...lost,
    ...(fellBack
      ? ['the covariates']
      : absorbs(result!) && !absorbs(baseline)
        ? ['covariates that it finds collinear']
        : []),
  ];
  const extra = typeof used === 'number' && typeof usual === 'number' ? used - usual : 0;
  const parts = [
    estimand === entries[0].estimand ? '' : `Estimates ${estimand}.`,
    ignored.length ? `Ignores ${listed(ignored)}.` : '',
    extra ? `Uses ${counted(Math.abs(extra), extra < 0 ? 'fewer row' : 'more row')}.` : '',
  ];
  return parts.filter(Boolean).join(' ') || undefined;
}

function compareEstimates(others: readonly Row[], { estimate, row }: Headline): string {
  if (others.length === 0) return 'No other estimator fits this design.';
  const values = others.map((other) => other.estimate as number);
  const ends = endsOf(row);
  const opposite = values.filter((value) => value * estimate < 0).length;
  const inside = ends && values.filter((value) => value >= ends[0] && value <= ends[1]).length;
  const signs = opposite
    ? `${opposite} ${opposite > 1 ? 'have' : 'has'} the opposite sign`
    : 'none has the opposite sign';
  const within =
    inside === undefined
      ? ''
      : `, and ${inside === values.length ? 'all' : inside || 'none'} ${inside === values.length || inside > 1 ? 'lie' : 'lies'} inside its interval`;
  if (others.length === 1)
    return `The one other estimator gives ${rounded(values[0])}, against this analysis’s ${rounded(estimate)}.`;
  return `${others.length} other estimators give effects ${span(values)}, against this analysis’s ${rounded(estimate)}; ${signs}${within}.`;
}

/** Variants of one method that coincide on these data, as control groups do with one adoption date, count once. */
function finished({ entries }: Comparison, outcomes: Outcomes): { entry: Entry; row: Row }[] {
  const all = entries.flatMap((entry) => {
    const row = rowAt(outcomes[entry.run]?.result, ATT);
    return typeof row?.estimate === 'number' ? [{ entry, row, estimate: row.estimate }] : [];
  });
  return all.filter(
    (one, place) =>
      !all
        .slice(0, place)
        .some((earlier) => earlier.entry.method === one.entry.method && sameEstimate(one.row, earlier)),
  );
}

function eventSeries({ name, method: { sensitivity = {} }, events }: Entry, outcomes: Outcomes): EventSeries[] {
  const result = outcomes[events]?.result;
  const hasOneReference = sensitivity.trends !== undefined && result?.eventStudy?.references.length === 1;
  return result ? [{ name, result, rebasable: hasOneReference || sensitivity.eventGaps === true }] : [];
}

const sideBySide = (rows: readonly Row[], { label, estimate }: Headline): Figure =>
  forest(
    { id: 'estimates', title: 'Estimators side by side' },
    rows,
    label,
    [
      { name: OWN, tone: 'accent', holds: ({ term }) => term === OWN },
      { name: 'Not like for like', tone: 'muted', holds: ({ differs }) => differs !== undefined },
      { name: 'Like for like', tone: 'ink', holds: () => true },
    ],
    [{ kind: 'rule', x: estimate, tone: 'accent' }],
  );

function draft(comparison: Comparison, outcomes: Outcomes): Draft {
  const { entries, explainers, skipped, headline, step, loneTreated } = comparison;
  const done = finished(comparison, outcomes);
  const rows = done.map(({ entry, row }) => {
    const hidden = loneTreated && entry.name !== OWN && entry.method.family !== 'synthetic';
    const differs = differences(entry, outcomes[entry.run]!, comparison);
    return testRow(entry.name, hidden ? { term: '', estimate: row.estimate } : row, {
      df: undefined,
      differs,
    });
  });
  const refused = [...entries, ...explainers.map(({ method, run }) => ({ name: method.title, run }))].flatMap(
    ({ name, run }) => (outcomes[run]?.refusal ? [{ term: name, reason: firstSentence(outcomes[run].refusal) }] : []),
  );
  const stories = explainers.flatMap(({ method, run }) =>
    outcomes[run]?.result ? [{ ...outcomes[run].result, method }] : [],
  );
  const unlike = rows.filter(({ differs }) => differs).length;
  return {
    findings: [
      compareEstimates(
        rows.filter(({ term }) => term !== OWN),
        headline,
      ),
      ...(unlike
        ? [
            `${unlike} of them ${unlike > 1 ? 'differ' : 'differs'} in estimand, sample or adjustment, so a gap there need not be an error.`,
          ]
        : []),
      ...stories.flatMap((story) => story.headline ?? []),
    ],
    warnings: loneTreated
      ? [
          'With one treated cluster, the intervals of methods that cluster their errors are not valid, and are left out.',
        ]
      : [],
    notes: [
      `This analysis estimates ${entries[0].estimand}. Other methods get its rows and columns, their own default options and fewer resampling draws; each adjusts for covariates in its own way.`,
      'The estimates share their data, so agreement among them is not independent evidence.',
    ],
    figures: [
      sideBySide(rows, headline),
      ...eventOverlays(
        done.flatMap(({ entry }) => eventSeries(entry, outcomes)),
        step,
        headline.label,
      ),
      ...stories.flatMap((story) => story.figures?.slice(0, 1) ?? []),
    ],
    tables: [
      {
        id: 'estimates',
        title: 'Estimators',
        term: 'Estimator',
        fields: { differs: 'How it differs' },
        hidden: ['statistic', 'p'],
        rows,
      },
      {
        id: 'left-out',
        title: 'Methods left out',
        term: 'Method',
        fields: { reason: 'Why' },
        rows: [...refused, ...skipped],
        secondary: true,
      },
    ],
    citations: [...done.map(({ entry }) => entry), ...stories].flatMap(({ method }) => method.citations.slice(0, 1)),
  };
}

/** Every method that fits the design, on the analysis's own rows and columns. */
export async function estimatorStudy(subject: Subject, { slow }: PanelOptions<'estimators'>): Promise<Draft> {
  const scene = sceneOf(subject);
  const { values } = requireTiming(scene).time;
  const comparison: Comparison = {
    ...planEstimators(subject, scene, slow),
    headline: await headlineOf(subject),
    baseline: await subject.baseline(),
    step: values[1] - values[0],
    loneTreated: clusterFacts(scene)?.treated === 1,
  };
  const word = (outcomes: Outcomes): Draft => draft(comparison, outcomes);
  return word(await rerunAll(subject, scene, comparison.reruns, 'Other estimators', word));
}
