import { methods } from '../../catalogue';
import { applicable } from '../../contract/dashboard';
import type { Method, MethodInfo } from '../../contract/method';
import type { Result, Row } from '../../contract/result';
import type { Procedure } from '../../contract/sensitivity';
import { patchSpec, type Spec } from '../../contract/spec';
import { translate } from './borrow';
import type { Scene } from './scene';
import { rowAt } from './stage';
import type { Headline, Place, Subject } from './subject';

/** One way to test the estimate: which run holds it, and where. */
export interface Candidate extends Pick<Procedure, 'label' | 'needs'> {
  readonly run: number;
  readonly test: Place;
  readonly estimate: Place;
  /** It belongs to another method, which may test another estimate. */
  readonly lender?: MethodInfo;
}

export interface Candidates {
  readonly candidates: readonly Candidate[];
  readonly specs: readonly Spec[];
}

export const ATT = { table: 'effect', term: 'ATT' };

/** A method with no cluster role resamples its units, so it is given the level at which treatment is assigned. */
function lentSpec({ spec, timing, design }: Scene, lender: Method): Spec | undefined {
  if (!timing || !design || timing.noun === 'row') return undefined;
  const lent = translate(spec, lender).spec;
  if (lender.roles.cluster) return lender.misfit(design) ? undefined : lent;
  const count = (test: (start: number) => boolean): number => timing.starts.filter(test).length;
  const never = count((start) => start === timing.time.count);
  const treatment = { ...design.treatment!, neverTreated: never, treatedUnits: count((start) => start > 0) - never };
  return lender.misfit({ ...design, units: timing.group.count, treatment })
    ? undefined
    : patchSpec(lent, { columns: { unit: timing.group.name } });
}

/** The method's own procedures, then those that other methods lend. Those with one specification share a run. */
export function candidatesOf({ method }: Subject, scene: Scene, { place }: Headline, quick: boolean): Candidates {
  const specs: string[] = [];
  const offer = (owner: MethodInfo, base: Spec, procedures: readonly Procedure[]): Candidate[] =>
    procedures.map(({ label, needs, row, options }) => {
      const hurried = patchSpec(base, { options: quick ? owner.sensitivity?.quick : {} });
      const spec = JSON.stringify(patchSpec(hurried, { options }));
      if (!specs.includes(spec)) specs.push(spec);
      const estimate = owner === method ? place : ATT;
      return {
        label,
        needs,
        run: specs.indexOf(spec),
        test: row ?? estimate,
        estimate,
        lender: owner === method ? undefined : owner,
      };
    });
  const own = offer(method, scene.spec, applicable(method.sensitivity?.inference, scene.spec.options ?? {}));
  const lenders =
    ['did', 'regression'].includes(method.family) && place.table === 'effect'
      ? methods.filter((other) => other !== method)
      : [];
  const lent = lenders.flatMap((lender) => {
    const procedures = (lender.sensitivity?.inference ?? []).filter(
      ({ lent, label }) => lent && !own.some((mine) => mine.label === label),
    );
    const spec = procedures.length ? lentSpec(scene, lender) : undefined;
    return spec ? offer(lender, spec, procedures) : [];
  });
  return { candidates: [...own, ...lent], specs: specs.map((spec) => JSON.parse(spec) as Spec) };
}

/** The candidate's test, with the estimate that it is about. */
export function readCandidate(
  result: Result | undefined,
  { test, estimate }: Pick<Candidate, 'test' | 'estimate'>,
): Row | undefined {
  const row = rowAt(result, test);
  return row && { ...row, estimate: row.estimate ?? rowAt(result, estimate)?.estimate };
}

export const sameEstimate = (
  row: Row | undefined,
  { estimate, row: own }: Pick<Headline, 'estimate' | 'row'>,
): boolean => Math.abs((row?.estimate as number) - estimate) <= 1e-7 * (Math.abs(estimate) + Number(own.se ?? 0));

/** A borrowed test of another estimate says so in its name. */
export const candidateName = ({ label, lender }: Candidate, row: Row | undefined, headline: Headline): string =>
  lender && row && !sameEstimate(row, headline) ? `TWFE: ${label}` : label;
