import { methods } from '../../catalogue';
import { applicable } from '../../contract/dashboard';
import type { Method } from '../../contract/method';
import type { Row } from '../../contract/result';
import type { Estimator } from '../../contract/sensitivity';
import { patchSpec, type Spec } from '../../contract/spec';
import { translate } from './borrow';
import type { Scene } from './scene';
import type { Rerun } from './stage';
import type { Subject } from './subject';

export const OWN = 'This analysis';
const USUAL_ESTIMAND = 'the mean effect over treated units and periods';

export interface Entry {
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
  if (misfit || slow) return misfit;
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

/** With one adoption date the declared estimands coincide. An analysis's own choice of overall average comes first. */
function estimandOf(variant: Estimator | undefined, { options = {} }: Spec, { timing }: Scene): string {
  if (timing!.cohorts.length === 1) return USUAL_ESTIMAND;
  const by = { event: 'event time', calendar: 'period', cohort: 'cohort' }[String(options.aggregate)];
  return by ? `an average of the effects by ${by}` : (variant?.estimand ?? USUAL_ESTIMAND);
}

/** Another method may refuse covariates that suit the analysis, such as those that never change within a unit. */
const borrowed = (spec: Spec): Rerun => ({
  spec,
  fallback: spec.columns?.covariates?.length ? patchSpec(spec, { columns: { covariates: [] } }) : undefined,
});

export interface EstimatorPlan {
  /** The analysis itself first. */
  readonly entries: Entry[];
  readonly explainers: { readonly method: Method; readonly run: number }[];
  readonly reruns: Rerun[];
  readonly skipped: Row[];
}

export function planEstimators(subject: Subject, scene: Scene, slow: boolean): EstimatorPlan {
  const own = subject.method;
  const plan: EstimatorPlan = { entries: [], explainers: [], reruns: [], skipped: [] };
  const add = (name: string, method: Method, spec: Spec, variant?: Estimator, lost: readonly string[] = []): void => {
    const addRun = (one: Spec): number => plan.reruns.push(method === own ? { spec: one } : borrowed(one)) - 1;
    const { trends } = method.sensitivity!;
    const run = addRun(spec);
    const events = trends ? addRun(patchSpec(spec, { options: trends })) : run;
    plan.entries.push({ name, method, estimand: estimandOf(variant, spec, scene), lost, run, events });
  };
  const variants = applicable(own.sensitivity?.estimators, scene.spec.options ?? {});
  add(
    OWN,
    own,
    scene.spec,
    variants.find((variant) => isOwnChoice(variant, scene.spec)),
  );
  for (const variant of variants.filter((one) => !isOwnChoice(one, scene.spec))) {
    add(variant.label, own, patchSpec(scene.spec, { options: variant.options }), variant);
  }
  for (const method of methods.filter((other) => other !== own)) {
    const { estimators = [], explainsEstimators, quick } = method.sensitivity ?? {};
    const { spec, lost } = translate(scene.spec, method, quick);
    if (explainsEstimators && scene.timing!.cohorts.length > 1) {
      plan.explainers.push({ method, run: plan.reruns.push({ ...borrowed(spec), presented: true }) - 1 });
    }
    const reason = estimators.length ? whyLeftOut(method, subject, scene, slow) : undefined;
    if (reason) plan.skipped.push({ term: method.title, reason });
    else
      for (const variant of estimators)
        add(variant.label, method, patchSpec(spec, { options: variant.options }), variant, lost);
  }
  return plan;
}
