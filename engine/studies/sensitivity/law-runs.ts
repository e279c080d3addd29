import type { Spec } from '../../contract/spec';
import { defineTask } from '../../contract/task';
import { numberAt, type Result } from '../../contract/result';
import { lawAt, type LawPlan, listsAll } from './laws';
import { type Candidate, readCandidate } from './procedures';
import type { Scene } from './scene';
import { applyEdit, type Attempt, LEFT_OUT, type Stage, stageOf, tryRun } from './stage';
import type { Draft, Subject } from './subject';
import { endsOf } from './words';

export type Reading = Pick<Candidate, 'run' | 'test' | 'estimate'>;

/** One test under one placebo law. */
export interface Test {
  readonly estimate?: number;
  readonly p?: number;
  readonly ends?: readonly [number, number];
  readonly refusal?: string;
}

export interface LawOutcome {
  readonly tests: readonly Test[];
  /** For a law that treats one group: which, and its gaps from the counterfactual by period, if the method has them. */
  readonly group?: number;
  readonly gaps?: readonly number[];
}

interface Input {
  readonly stage: Stage;
  readonly own: Spec;
  readonly plan: LawPlan;
  readonly draws: number;
  readonly specs: readonly Spec[];
  readonly readings: readonly Reading[];
}

export const gapsOf = (result: Result | undefined): number[] | undefined =>
  result?.tables.path?.map((row) => (numberAt(row, 'observed') ?? NaN) - (numberAt(row, 'counterfactual') ?? NaN));

const lawTask = defineTask(
  'sensitivity/law',
  ({ stage, own, plan, draws, specs, readings }: Input) =>
    async (index, random): Promise<LawOutcome> => {
      const law = lawAt(plan, draws, index, random);
      const { table, adapt } = applyEdit(stage, { law }, own);
      // Each law has its own seed, so that a bootstrap's luck averages out too.
      const seed = random.bits();
      const attempts: Attempt[] = [];
      for (const { run } of readings) attempts[run] ??= await tryRun({ ...adapt(specs[run]), seed }, table);
      const tests = readings.map((reading) => {
        const { result, refusal } = attempts[reading.run];
        const row = readCandidate(result, reading);
        return { estimate: numberAt(row, 'estimate'), p: numberAt(row, 'p'), ends: endsOf(row), refusal };
      });
      if (plan.cohorts.length > 1 || plan.cohorts[0].count > 1) return { tests };
      return {
        tests,
        group: law.starts.findIndex((start) => start !== LEFT_OUT && start < law.to),
        gaps: gapsOf(attempts[readings[0].run].result),
      };
    },
);

/** Runs `specs` under each placebo law. Drafts see an unbroken run of laws from the first, so slow laws are not under-counted. */
export async function runLaws(
  subject: Subject,
  scene: Scene,
  work: Pick<Input, 'plan' | 'draws' | 'specs' | 'readings'>,
  draft: (outcomes: readonly LawOutcome[]) => Draft,
): Promise<Draft> {
  const count = listsAll(work.plan, work.draws) ? work.plan.distinct : work.draws;
  const arrived = new Array<LawOutcome | undefined>(count);
  let unbroken = 0;
  const onOutput = (outcome: LawOutcome, index: number): void => {
    arrived[index] = outcome;
    while (arrived[unbroken]) unbroken++;
    if (unbroken) subject.stream(unbroken, count, () => draft(arrived.slice(0, unbroken) as LawOutcome[]));
  };
  return draft(
    await subject.map(lawTask, { ...work, stage: stageOf(scene), own: scene.spec }, count, {
      label: 'Placebo laws',
      onOutput,
    }),
  );
}
