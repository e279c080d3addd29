import type { Spec } from '../../contract/spec';
import { defineTask } from '../../contract/task';
import { numberAt, type Result } from '../../contract/result';
import { Random } from '../../numerics/random';
import { range } from '../../numerics/vector';
import { lawAt, type LawPlan, listsAll } from './laws';
import { type Candidate, readCandidate } from './procedures';
import type { Scene } from './scene';
import { applyEdit, type Attempt, LEFT_OUT, type Stage, stageOf, tryRun } from './stage';
import type { Draft, Subject } from './subject';

export type Reading = Pick<Candidate, 'run' | 'test' | 'estimate'>;

/** One test under one placebo law, as JSON. An unbounded end is absent. */
export interface Test {
  readonly estimate?: number;
  readonly p?: number;
  readonly lower?: number;
  readonly upper?: number;
  readonly refusal?: string;
}

export interface LawOutcome {
  readonly tests: readonly Test[];
  /** For a law that treats one group: which, and its gaps from the counterfactual by period, if the method has them. */
  readonly group?: number;
  readonly gaps?: readonly number[];
}

/** Runs `specs` under each law of `plan`, and reads `readings` from them. */
export interface LawWork {
  readonly plan: LawPlan;
  readonly draws: number;
  readonly specs: readonly Spec[];
  readonly readings: readonly Reading[];
}

export const lawCount = ({ plan, draws }: LawWork): number => (listsAll(plan, draws) ? plan.distinct : draws);

export const gapsOf = (result: Result | undefined): number[] | undefined =>
  result?.tables.path?.map((row) => (numberAt(row, 'observed') ?? NaN) - (numberAt(row, 'counterfactual') ?? NaN));

function testOf({ result, refusal }: Attempt, reading: Reading): Test {
  const row = readCandidate(result, reading);
  const fields = ['estimate', 'p', 'lower', 'upper'].map((field) => [field, numberAt(row, field)] as const);
  return { ...Object.fromEntries(fields.filter(([, value]) => Number.isFinite(value))), ...(refusal && { refusal }) };
}

type Input = LawWork & { readonly stage: Stage; readonly own: Spec; readonly indexes: readonly number[] };

const lawTask = defineTask('sensitivity/law', ({ stage, own, indexes, plan, draws, specs, readings }: Input) => {
  // A law's stream goes by its number among all laws, so any subset of them can be run anywhere.
  const streams = Random.streams(own.seed ?? 1, 'placebo laws');
  return async (place): Promise<LawOutcome> => {
    const random = streams(indexes[place]);
    const law = lawAt(plan, draws, indexes[place], random);
    const { table, adapt } = applyEdit(stage, { law }, own);
    // Each law has its own seed, so that a bootstrap's luck averages out too.
    const seed = random.bits();
    const attempts: Attempt[] = [];
    for (const { run } of readings) attempts[run] ??= await tryRun({ ...adapt(specs[run]), seed }, table);
    const tests = readings.map((reading) => testOf(attempts[reading.run], reading));
    if (plan.cohorts.length > 1 || plan.cohorts[0].count > 1) return { tests };
    const group = law.starts.findIndex((start) => start !== LEFT_OUT && start < law.to);
    return { tests, group, gaps: gapsOf(attempts[readings[0].run].result) };
  };
});

export const runSomeLaws = (
  subject: Subject,
  scene: Scene,
  work: LawWork,
  indexes: readonly number[],
  onOutput?: (outcome: LawOutcome, place: number) => void,
): Promise<LawOutcome[]> =>
  subject.map(lawTask, { ...work, stage: stageOf(scene), own: scene.spec, indexes }, indexes.length, {
    label: 'Placebo laws',
    onOutput,
  });

/** Drafts see an unbroken run of laws from the first, so slow laws are not under-counted. */
export async function runLaws(
  subject: Subject,
  scene: Scene,
  work: LawWork,
  draft: (outcomes: readonly LawOutcome[]) => Draft,
): Promise<Draft> {
  const count = lawCount(work);
  const arrived = new Array<LawOutcome>(count);
  let unbroken = 0;
  const onOutput = (outcome: LawOutcome, index: number): void => {
    arrived[index] = outcome;
    while (arrived[unbroken]) unbroken++;
    if (unbroken) subject.stream(unbroken, count, () => draft(arrived.slice(0, unbroken)));
  };
  return draft(await runSomeLaws(subject, scene, work, range(count), onOutput));
}
