import type { PanelOptions } from '../../contract/dashboard';
import { InputError } from '../../contract/errors';
import { patchSpec, type SampleChoice } from '../../contract/spec';
import { counted, quoted, suggestion } from '../../contract/wording';
import { calibrationDraft } from './calibration-draft';
import { SIZE } from './error-rates';
import { type LawWork, runLaws } from './law-runs';
import { planLaws } from './laws';
import { candidateName, candidatesOf, readCandidate } from './procedures';
import { requireTiming, type Scene, sceneOf, type Timing } from './scene';
import { rerunAll } from './stage';
import { type Draft, type Headline, headlineOf, type Subject } from './subject';

/** A test at 5% cannot be judged on fewer laws than one over its size. */
const FEWEST_LAWS = 20;

/** Everything about a calibration that is fixed before its first law is drawn. */
export interface Calibration {
  readonly headline: Headline;
  /** The study's timing, and the rows that the laws are drawn on. */
  readonly timing: Timing;
  readonly scene: Scene;
  readonly work: LawWork;
  /** One for each of the work's readings. `isOwn` is false for a test of another estimate. */
  readonly procedures: readonly { readonly name: string; readonly isOwn: boolean }[];
}

export async function planCalibration(
  subject: Subject,
  { draws, pool, source, procedures: wanted }: PanelOptions<'calibration'>,
): Promise<Calibration> {
  const headline = await headlineOf(subject);
  const study = sceneOf(subject);
  const scene = source ? sceneOf(subject, source as SampleChoice) : study;
  const timing = requireTiming(study);
  const plan = planLaws(timing, scene, pool);
  if (plan.distinct < FEWEST_LAWS) {
    throw new InputError(
      'There are too few untreated units for a rejection rate to mean anything: they allow ' +
        `${counted(plan.distinct, 'placebo law')}, and a test at 5% needs at least ${FEWEST_LAWS}.`,
    );
  }
  const offered = candidatesOf(subject, study, headline, true);
  const labels = offered.candidates.map(({ label }) => label);
  const unknown = wanted?.find((name) => !labels.includes(name));
  if (unknown !== undefined)
    throw new InputError(`There is no procedure ${quoted(unknown)}. ${suggestion(unknown, labels)}`);
  const specs = offered.specs.map((spec) => patchSpec(spec, { options: { level: 1 - SIZE } }));
  // A procedure that the study itself cannot use is not worth calibrating.
  const real = await rerunAll(
    subject,
    study,
    specs.map((spec) => ({ spec })),
    'Inference procedures',
  );
  const candidates = offered.candidates.filter(
    ({ label, run }) => real[run].result && (wanted?.includes(label) ?? true),
  );
  if (candidates.length === 0)
    throw new InputError(`No procedure can test this estimate. ${real.find(({ refusal }) => refusal)?.refusal ?? ''}`);
  const procedures = candidates.map((candidate) => {
    const name = candidateName(candidate, readCandidate(real[candidate.run].result, candidate), headline);
    return { name, isOwn: name === candidate.label };
  });
  const readings = candidates.map(({ run, test, estimate }) => ({ run, test, estimate }));
  return { headline, timing, scene, procedures, work: { plan, draws, specs, readings } };
}

/** Each procedure's real size and power, from placebo laws on the study's own untreated observations. */
export async function calibrationStudy(subject: Subject, options: PanelOptions<'calibration'>): Promise<Draft> {
  const calibration = await planCalibration(subject, options);
  return runLaws(subject, calibration.scene, calibration.work, (outcomes) => calibrationDraft(calibration, outcomes));
}
