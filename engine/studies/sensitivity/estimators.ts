import { methods } from '../../catalogue';
import { applicable, type PanelOptions } from '../../contract/dashboard';
import type { Method } from '../../contract/method';
import type { Result, Row } from '../../contract/result';
import type { Estimator } from '../../contract/sensitivity';
import { patchSpec, type Spec } from '../../contract/spec';
import { counted, listed, rounded } from '../../contract/wording';
import { clusterFacts } from './advice';
import { translate } from './borrow';
import { eventOverlays, type EventSeries } from './event-overlay';
import { requireTiming, type Scene, sceneOf } from './scene';
import { type Rerun, rerunAll, type RerunOutcome, rowAt } from './stage';
import { type Draft, type Headline, headlineOf, type Subject } from './subject';
import { endsOf, firstSentence, forest, span, testRow } from './words';

const OWN = 'This analysis';
const ATT = { table: 'effect', term: 'ATT' };
const USUAL_ESTIMAND = 'the mean effect over treated units and periods';

interface Entry {
  readonly name: string;
  readonly method: Method;
  readonly estimand: string;
  /** What the analysis has and this method cannot take. */
  readonly lost: readonly string[];
  /** Places among the reruns: of the estimate, and of the event study. */
  readonly run: number;
  readonly events: number;
}

function whyLeftOut(method: Method, { method: own }: Subject, { design }: Scene, slow: boolean): string | undefined {
  const misfit = design ? method.misfit(design) : 'Needs a panel.';
  if (misfit || slow || method === own) return misfit;
  const heavy =
    method.family === 'synthetic' &&
    own.family !== 'synthetic' &&
    (design!.units > 300 || design!.treatment!.treatedUnits > 50);
  return method.slow || heavy ? 'Slow on these data; include slow methods to run it.' : undefined;
}

const isOwnChoice = ({ options }: Estimator, spec: Spec): boolean =>
  Object.entries(options).every(
    ([name, value]) => JSON.stringify(value ?? undefined) === JSON.stringify(spec.options?.[name]),
  );

function planRuns(
  subject: Subject,
  scene: Scene,
  slow: boolean,
): { entries: Entry[]; reruns: Rerun[]; skipped: Row[] } {
  const [entries, reruns, skipped]: [Entry[], Rerun[], Row[]] = [[], [], []];
  const addRun = (spec: Spec, mayDropCovariates: boolean): number =>
    reruns.push({
      spec,
      fallback:
        mayDropCovariates && spec.columns?.covariates?.length
          ? patchSpec(spec, { columns: { covariates: [] } })
          : undefined,
    }) - 1;
  const add = (
    name: string,
    method: Method,
    spec: Spec,
    estimand = USUAL_ESTIMAND,
    lost: readonly string[] = [],
  ): void => {
    const { trends } = method.sensitivity!;
    const run = addRun(spec, method !== subject.method);
    const events = trends ? addRun(patchSpec(spec, { options: trends }), method !== subject.method) : run;
    entries.push({ name, method, estimand, lost, run, events });
  };
  const ownVariants = applicable(subject.method.sensitivity?.estimators, scene.spec.options ?? {});
  const { aggregate = 'simple' } = scene.spec.options ?? {};
  const ownEstimand = (variant?: Estimator): string | undefined =>
    aggregate === 'simple'
      ? variant?.estimand
      : `an average of effects by ${aggregate === 'event' ? 'event time' : aggregate === 'calendar' ? 'period' : aggregate}`;
  add(OWN, subject.method, scene.spec, ownEstimand(ownVariants.find((variant) => isOwnChoice(variant, scene.spec))));
  for (const method of new Set([subject.method, ...methods.filter(({ sensitivity }) => sensitivity?.estimators)])) {
    const reason = whyLeftOut(method, subject, scene, slow);
    if (reason && method !== subject.method) {
      skipped.push({ term: method.title, reason });
      continue;
    }
    const isOwn = method === subject.method;
    const { spec, lost } = isOwn
      ? { spec: scene.spec, lost: [] }
      : translate(scene.spec, method, method.sensitivity!.quick);
    const all = method.sensitivity!.estimators ?? [];
    for (const variant of isOwn ? ownVariants.filter((one) => !isOwnChoice(one, spec)) : all) {
      add(
        variant.label,
        method,
        patchSpec(spec, { options: variant.options }),
        isOwn ? ownEstimand(variant) : variant.estimand,
        lost,
      );
    }
  }
  return { entries, reruns, skipped };
}

function differences(
  { estimand, lost }: Entry,
  own: Entry,
  outcome: RerunOutcome,
  baseline: Result,
): string | undefined {
  const [used, usual] = [outcome.result!, baseline].map(({ scalars }) => scalars.observations);
  const ignored = [...lost, ...(outcome.fellBack ? ['the covariates'] : [])];
  const parts = [
    estimand === own.estimand ? '' : `Estimates ${estimand}.`,
    ignored.length ? `Ignores ${listed(ignored)}.` : '',
    typeof used === 'number' && typeof usual === 'number' && used !== usual
      ? `Uses ${counted(Math.abs(used - usual), used < usual ? 'fewer row' : 'more row')}.`
      : '',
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

/** Every method that fits the design, on the analysis's own rows and columns. */
export async function estimatorStudy(subject: Subject, { slow }: PanelOptions<'estimators'>): Promise<Draft> {
  const headline = await headlineOf(subject);
  const baseline = await subject.baseline();
  const scene = sceneOf(subject);
  const { time, cohorts } = requireTiming(scene);
  const { entries, reruns, skipped } = planRuns(subject, scene, slow);
  const explainers = cohorts.length > 1 ? methods.filter(({ sensitivity }) => sensitivity?.explainsEstimators) : [];
  const explained = explainers.map(
    (method) =>
      reruns.push({
        spec: translate(scene.spec, method).spec,
        presented: true,
        fallback: patchSpec(translate(scene.spec, method).spec, { columns: { covariates: [] } }),
      }) - 1,
  );
  // With one treated cluster, a clustered standard error takes that cluster's own shock to be zero.
  const lone = clusterFacts(scene)?.treated === 1;

  const word = (outcomes: readonly (RerunOutcome | undefined)[]): Draft => {
    const done = entries.filter(({ run }) => typeof rowAt(outcomes[run]?.result, ATT)?.estimate === 'number');
    const rows = done.map((entry) => {
      const row = rowAt(outcomes[entry.run]!.result, ATT)!;
      const shown =
        lone && entry.name !== OWN && entry.method.family !== 'synthetic' ? { term: '', estimate: row.estimate } : row;
      return testRow(entry.name, shown, {
        df: undefined,
        p: undefined,
        differs: differences(entry, entries[0], outcomes[entry.run]!, baseline),
      });
    });
    const refused = entries.flatMap(({ name, run }) =>
      outcomes[run]?.refusal ? [{ term: name, reason: firstSentence(outcomes[run].refusal) }] : [],
    );
    const series = done.flatMap(({ name, method: { sensitivity }, events }): EventSeries[] => {
      const result = outcomes[events]?.result;
      return result
        ? [
            {
              name,
              result,
              rebasable: Boolean(
                sensitivity?.eventGaps || (sensitivity?.trends && result.eventStudy?.references.length === 1),
              ),
            },
          ]
        : [];
    });
    const stories = explained.flatMap((run) => outcomes[run]?.result ?? []);
    const unlike = rows.filter(({ differs }) => differs).length;
    return {
      findings: [
        compareEstimates(
          rows.filter(({ term }) => term !== OWN),
          headline,
        ),
        ...(unlike
          ? [
              `${unlike} of them ${unlike > 1 ? 'differ' : 'differs'} in estimand, sample or adjustment, as the table says; a gap there need not be anyone’s error.`,
            ]
          : []),
        ...stories.flatMap((story) => story.headline ?? []),
      ],
      warnings: [
        ...(lone
          ? [
              'With one treated cluster, the intervals of methods that cluster their errors are not valid, and are left out.',
            ]
          : []),
        ...explained.flatMap((run, place) =>
          outcomes[run]?.refusal
            ? [`${explainers[place].title} is not available. ${firstSentence(outcomes[run].refusal)}`]
            : [],
        ),
      ],
      notes: [
        `This analysis estimates ${entries[0].estimand}. Other methods get its rows and columns, their own default options and fewer resampling draws; each adjusts for covariates in its own way.`,
        'The estimates share their data, so agreement among them is not independent evidence.',
      ],
      figures: [
        forest(
          { id: 'estimates', title: 'Estimators side by side' },
          rows,
          headline.label,
          [
            { name: OWN, tone: 'accent', holds: ({ term }) => term === OWN },
            {
              name: 'Not like for like',
              tone: 'muted',
              holds: ({ differs }) => differs !== undefined,
            },
            { name: 'Like for like', tone: 'ink', holds: () => true },
          ],
          [{ kind: 'rule', x: headline.estimate, tone: 'accent' }],
        ),
        ...eventOverlays(series, time.values[1] - time.values[0], headline.label),
        ...stories.flatMap((story) => story.figures?.slice(0, 1) ?? []),
      ],
      tables: [
        { id: 'estimates', title: 'Estimators', term: 'Estimator', fields: { differs: 'How it differs' }, rows },
        {
          id: 'left-out',
          title: 'Estimators left out',
          term: 'Method',
          fields: { reason: 'Why' },
          rows: [...refused, ...skipped],
          secondary: true,
        },
      ],
      citations: [...done.map(({ method }) => method), ...(stories.length ? explainers : [])].flatMap(({ citations }) =>
        citations.slice(0, 1),
      ),
    };
  };
  return word(await rerunAll(subject, scene, reruns, 'Other estimators', word));
}
