import { InputError } from '../../contract/errors';
import type { Notes } from '../../contract/notes';
import { counted, listed, quoted } from '../../contract/wording';
import type { LinearFit } from '../../inference/linear/fit';
import { ones } from '../../numerics/vector';
import { findSingletons, type Grouping } from '../../panel/absorb';
import { type Factor, factorOf } from '../../panel/factor';
import type { Frame, Regressors } from '../../panel/frame';

export const INTERCEPT = '(Intercept)';

/** Fills in the defaults: fixed effects for the unit and the time, and clusters by unit. An empty list means none. */
export const withDefaultRoles = (data: Frame): Frame =>
  data.roles.fixedEffects && data.roles.cluster
    ? data
    : data.withRoles({
        fixedEffects: data.roles.fixedEffects ?? [...data.names('unit'), ...data.names('time')],
        cluster: data.roles.cluster ?? data.names('unit'),
      });

export const factorsOf = (data: Frame, role: string): Factor[] =>
  data.names(role).map((name) => factorOf(data.column(name)));

/** Drops rows that miss a value in `roles`, a fixed effect or a cluster, and rows of zero weight. */
export function completeRows(given: Frame, roles: readonly string[], notes: Notes): Frame {
  const data = withDefaultRoles(given).dropMissing(notes, [
    'outcome',
    'covariates',
    ...roles,
    'fixedEffects',
    'cluster',
    'weights',
  ]);
  const weights = data.weights();
  return weights?.includes(0)
    ? data.keep((row) => weights[row] > 0, `with a zero weight in ${quoted(data.name('weights'))}`, notes)
    : data;
}

export function withoutSingletons(data: Frame, rule: 'drop' | 'keep', notes: Notes): Frame {
  const alone = rule === 'drop' && findSingletons(factorsOf(data, 'fixedEffects'));
  if (!alone) return data;
  const names = listed(data.names('fixedEffects').map(quoted), 5, 'or');
  return data.keep((row) => !alone[row], `alone in a level of ${names} (singletons)`, notes);
}

export interface Sample {
  readonly data: Frame;
  readonly factors: readonly Factor[];
  readonly clusters: readonly Factor[];
  readonly weights?: Float64Array;
}

export const sampleOf = (data: Frame): Sample => ({
  data,
  factors: factorsOf(data, 'fixedEffects'),
  clusters: factorsOf(data, 'cluster'),
  weights: data.weights(),
});

/** The estimation sample, and how many rows went for each reason. */
export function prepareSample(
  given: Frame,
  roles: readonly string[],
  singletons: 'drop' | 'keep',
  notes: Notes,
): Sample & { readonly dropped: { droppedMissing: number; droppedSingletons: number } } {
  const complete = completeRows(given, roles, notes);
  const data = withoutSingletons(complete, singletons, notes);
  return {
    ...sampleOf(data),
    dropped: { droppedMissing: given.rows - complete.rows, droppedSingletons: complete.rows - data.rows },
  };
}

export const picked = ({ names, columns }: Regressors, places: readonly number[]): Regressors => ({
  names: places.map((place) => names[place]),
  columns: places.map((place) => columns[place]),
});

export const NO_REGRESSORS: Regressors = { names: [], columns: [] };

export const intercept = (rows: number): Regressors => ({
  names: [INTERCEPT],
  columns: [ones(rows)],
});

/** A model with no fixed effect gets an intercept. */
export const interceptFor = ({ data, factors }: Sample): Regressors =>
  factors.length ? NO_REGRESSORS : intercept(data.rows);

/** Refuses a column that is given two of these roles. */
export function requireDistinct(data: Frame, roles: readonly string[]): void {
  const roleOf = new Map<string, string>();
  for (const role of roles) {
    for (const name of data.names(role)) {
      if (roleOf.has(name)) {
        throw new InputError(
          `${quoted(name)} is given as both ${quoted(roleOf.get(name)!)} and ${quoted(role)}. Keep it in one role.`,
        );
      }
      roleOf.set(name, role);
    }
  }
}

/** Warns of the regressors that a fit left out, and returns the names of the others. */
export function keptNames(
  names: readonly string[],
  kept: readonly number[],
  notes: Notes,
  why = 'collinear with the fixed effects or with earlier regressors',
): string[] {
  const dropped = names.filter((_, place) => !kept.includes(place));
  if (dropped.length) notes.warn(`Left out ${listed(dropped.map(quoted), 20)}: ${why}.`);
  const terms = kept.map((place) => names[place]);
  const twice = terms.find((term, place) => terms.indexOf(term) < place);
  if (twice) throw new InputError(`Two regressors would both be called ${quoted(twice)}. Rename one of the columns.`);
  return terms;
}

export function requireResidualDf({ rows, parameters }: Pick<LinearFit, 'rows' | 'parameters'>): void {
  if (rows > parameters) return;
  throw new InputError(
    `The model has ${counted(parameters, 'parameter')}, fixed effects included, for ${counted(rows, 'row')}, so nothing is ` +
      'left to estimate the error from. Use fewer regressors or fixed effects.',
  );
}

export function noteInexactRank({ absorber }: LinearFit, notes: Notes): void {
  if (absorber.exactRank) return;
  notes.warn(
    'The fixed effects have too many levels for an exact count of the redundant ones, so one is assumed for each factor ' +
      'beyond the second. The estimates are unaffected; standard errors that use the count may be slightly large.',
  );
}

/** For a method that reports no intercept: with no fixed effect, a factor of one level stands in for it. */
export const factorsOrConstant = ({ data, factors }: Sample): readonly Grouping[] =>
  factors.length ? factors : [{ codes: new Int32Array(data.rows), count: 1 }];
