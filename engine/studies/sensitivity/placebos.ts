import type { PanelOptions } from '../../contract/dashboard';
import { attempt, InputError } from '../../contract/errors';
import type { Figure, Mark } from '../../contract/figure';
import { histogramMark, periodAxis } from '../../contract/figures';
import { patchSpec } from '../../contract/spec';
import { counted, rounded } from '../../contract/wording';
import { backgroundLines, lineOver, treatmentRule } from '../../methods/synthetic/figures';
import { extent, norm } from '../../numerics/vector';
import { gapsOf, type LawOutcome, runLaws } from './law-runs';
import { describePlan, type LawPlan, listsAll, planLaws } from './laws';
import { placebosInTime } from './placebos-in-time';
import { requireTiming, sceneOf, type Timing } from './scene';
import { type Draft, type Headline, headlineOf, type Subject } from './subject';
import { firstSentence } from './words';

const joined = (a: Draft, b: Draft): Draft => ({
  findings: [...a.findings, ...b.findings],
  warnings: [...(a.warnings ?? []), ...(b.warnings ?? [])],
  notes: [...(a.notes ?? []), ...(b.notes ?? [])],
  figures: [...(a.figures ?? []), ...(b.figures ?? [])],
  tables: [...(a.tables ?? []), ...(b.tables ?? [])],
});

/** The permutation p-value, which counts the real law among the placebos. */
function rank(real: number, placebos: readonly number[]): { beyond: number; p: number } {
  const beyond = placebos.filter((placebo) => Math.abs(placebo) >= Math.abs(real)).length;
  return { beyond, p: (1 + beyond) / (1 + placebos.length) };
}

/** For one treated unit: the placebos' gaps, and Abadie, Diamond and Hainmueller's ratio, which allows for poor fits. */
function gapsDraft(
  outcomes: readonly LawOutcome[],
  own: readonly number[] | undefined,
  { time, group, cohorts }: Timing,
  label: string,
): Draft {
  const isWhole = (gaps?: readonly number[]): boolean => gaps?.length === time.count && gaps.every(Number.isFinite);
  const paths = outcomes
    .filter(({ gaps }) => isWhole(gaps))
    .map((outcome) => ({ name: group.display(outcome.group!), values: outcome.gaps! }));
  if (!own || !isWhole(own) || paths.length === 0) return { findings: [] };
  const ratio = (gaps: readonly number[]): number => norm(gaps.slice(cohorts[0])) / norm(gaps.slice(0, cohorts[0]));
  const { beyond, p } = rank(
    ratio(own),
    paths.map(({ values }) => ratio(values)),
  );
  const marks: Mark[] = [
    { kind: 'rule', y: 0 },
    treatmentRule(time, cohorts[0]),
    ...backgroundLines(time, 'Placebos', paths),
    lineOver(time, own, { name: 'Treated', tone: 'accent' }),
  ];
  return {
    findings: [
      `Measured against its own fit before treatment, the real gap ranks ${beyond + 1} of ${paths.length + 1} (p = ${rounded(p)}).`,
    ],
    figures: [
      { id: 'gaps', title: 'Gaps of the treated unit and the placebos', x: periodAxis(time), y: { label }, marks },
    ],
  };
}

function spaceDraft(
  outcomes: readonly LawOutcome[],
  plan: LawPlan,
  draws: number,
  timing: Timing,
  { estimate, label }: Headline,
): Draft {
  const estimates = outcomes.flatMap(({ tests: [test] }) => test.estimate ?? []);
  const { note, shortfall, scattered } = describePlan(plan, timing, timing);
  const cause = outcomes.find(({ tests: [test] }) => test.refusal)?.tests[0].refusal;
  const warnings = [
    ...scattered,
    ...(cause
      ? [
          `${outcomes.length - estimates.length} of ${counted(outcomes.length, 'placebo law')} could not be estimated. ${firstSentence(cause)}`,
        ]
      : []),
    ...(shortfall
      ? [
          `${shortfall}. ${plan.periods < timing.time.count ? 'Their estimates are only roughly comparable with the real one.' : 'That tends to make their estimates noisier than the real one, and the p-value larger.'}`,
        ]
      : []),
  ];
  if (estimates.length === 0) return { findings: [], warnings };
  const { beyond, p } = rank(estimate, estimates);
  const error = listsAll(plan, draws)
    ? ''
    : `, Monte Carlo error ${Number(Math.sqrt((p * (1 - p)) / estimates.length).toPrecision(1))}`;
  // Estimates over fewer periods have another distribution, so their rank is no test.
  const test =
    plan.periods < timing.time.count ? '' : ` (p = ${rounded(p)}${beyond === 0 ? ', the least possible' : error})`;
  const figure: Figure = {
    id: 'in-space',
    title: 'Placebos in space',
    x: { label },
    y: { label: 'Placebo laws' },
    marks: [
      histogramMark(estimates, {
        tone: 'muted',
        bins: estimates.length < 100 ? 20 : 40,
        limits: extent([...estimates, estimate]),
      }),
      { kind: 'rule', x: estimate, label: 'Real estimate', tone: 'accent' },
    ],
  };
  const rows = outcomes
    .flatMap(({ group, tests: [test] }) =>
      group === undefined || test.estimate === undefined || !listsAll(plan, draws)
        ? []
        : [{ term: timing.group.display(group), estimate: test.estimate }],
    )
    .sort((a, b) => Math.abs(b.estimate) - Math.abs(a.estimate));
  return {
    findings: [
      `${beyond || 'None'} of ${counted(estimates.length, 'placebo law')} on untreated units ${beyond > 1 ? 'give' : 'gives'} an effect as large as ${rounded(Math.abs(estimate))} ` +
        `in size${test}.`,
    ],
    warnings,
    notes: [note, 'The p-value in space takes treated and untreated units to be equally noisy.'],
    figures: [figure],
    tables: [{ id: 'in-space', title: 'Placebos in space', term: 'Pretended treated unit', rows, secondary: true }],
  };
}

/** The analysis where no effect can be: on untreated units, and before treatment. */
export async function placeboStudy(subject: Subject, { draws }: PanelOptions<'placebos'>): Promise<Draft> {
  const headline = await headlineOf(subject);
  const scene = sceneOf(subject);
  const timing = requireTiming(scene);
  const { placebos = [], pointOnly } = subject.method.sensitivity ?? {};
  const inTime = placebos.includes('time') ? await placebosInTime(subject, scene, headline) : { findings: [] };
  const finish = (draft: Draft): Draft =>
    draft.findings.length ? draft : { ...draft, findings: ['No placebo could be estimated on these data.'] };
  if (!placebos.includes('space')) return finish(inTime);
  const plan = attempt(() => planLaws(timing, scene));
  if (plan instanceof InputError) return finish(joined(inTime, { findings: [], warnings: [plan.message] }));
  const ownGaps = gapsOf(await subject.baseline());
  const work = {
    plan,
    draws,
    specs: [patchSpec(scene.spec, { options: pointOnly })],
    readings: [{ run: 0, test: headline.place, estimate: headline.place }],
  };
  return runLaws(subject, scene, work, (outcomes) =>
    finish(
      [
        spaceDraft(outcomes, plan, draws, timing, headline),
        gapsDraft(outcomes, ownGaps, timing, headline.label),
        inTime,
      ].reduce(joined),
    ),
  );
}
