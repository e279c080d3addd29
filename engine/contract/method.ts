import type { Frame } from '../panel/frame';
import type { Table } from '../panel/table';
import type { RunContext } from './context';
import type { Equivalent, ScriptModel } from './equivalent';
import { commonOptions, type Option, type OptionSet, type OptionValues } from './options';
import type { Fit } from './result';
import type { RoleSet } from './roles';
import type { Sensitivity } from './sensitivity';
import type { Json, OptionChoice, Spec } from './spec';

/** The chooser lists methods under these questions, in this order. */
export const families = {
  did: 'What did a policy do, when many units adopted it?',
  synthetic: 'What did a policy do to one or a few units?',
  regression: 'How does the outcome depend on other variables?',
  interactive: 'What are the slopes, when hidden shocks hit units differently?',
  factors: 'What common factors drive many series?',
  quantile: 'Do effects differ across quantiles or hidden groups?',
} as const;

export interface Citation {
  /** A BibTeX key. */
  readonly key: string;
  /** Each as "Family, Given". */
  readonly authors: readonly string[];
  readonly year: number;
  readonly title: string;
  readonly journal?: string;
}

/** How a result table is shown. Fields and terms with no common label need one here (see labels.ts). */
export interface TableInfo {
  readonly title: string;
  /** The heading of the first column. */
  readonly term: string;
  readonly terms?: Readonly<Record<string, string>>;
  readonly fields?: Readonly<Record<string, string>>;
  /** Fields that only repeat the term as a number, and so get no column. */
  readonly hidden?: readonly string[];
  readonly note?: string;
  /** Folded away on the screen. */
  readonly secondary?: boolean;
}

export interface Preset {
  /** `published` is the version of the paper or its package. */
  readonly id: string;
  readonly label: string;
  readonly help: string;
  readonly options: OptionChoice;
  /** How the default departs from this preset; a result that does depart says so. */
  readonly departure?: string;
}

/** A worked example. The tests that all methods share run on it, so keep it small. */
export interface Example {
  readonly title: string;
  /** What the data are, and what to look for in the result. */
  readonly story: string;
  readonly spec: Omit<Spec, 'method'>;
}

/** The panel at a glance, from which a method says whether it fits. */
export interface Design {
  /** Zero when no unit column is declared. */
  readonly units: number;
  readonly periods: number;
  readonly balanced: boolean;
  readonly repeatedRows: boolean;
  /** Absent when no treatment is declared. */
  readonly treatment?: {
    readonly cohorts: number;
    readonly treatedUnits: number;
    readonly neverTreated: number;
    /** Periods before the earliest adoption inside the sample. */
    readonly prePeriods: number;
    readonly switchesOff: boolean;
  };
}

/** The part of a declaration that is plain data, and so reaches the forms, the help and the exports. */
export interface MethodInfo<O extends OptionSet = OptionSet> {
  readonly id: string;
  /** Raise it when results change, so that stored ones are marked stale. */
  readonly version: number;
  readonly family: keyof typeof families;
  readonly title: string;
  /** One sentence: what it answers. */
  readonly summary: string;
  /** The reference page, as plain paragraphs: what is computed, what is assumed, the limits. */
  readonly about: readonly string[];
  /** What the numbers were checked against, for the validation page. */
  readonly checkedAgainst: string;
  readonly citations: readonly Citation[];
  /** With no roles, the method runs without a table. */
  readonly roles: RoleSet;
  /** Roles that users may expect but the method does not take, each with a sentence on what to do instead. */
  readonly declinedRoles?: Readonly<Record<string, string>>;
  readonly options: O;
  /** Describes the specification's top-level `input`, for a method that takes one. */
  readonly input?: Option;
  readonly presets?: readonly Preset[];
  /** In the order shown. */
  readonly tables: Readonly<Record<string, TableInfo>>;
  readonly scalars?: Readonly<Record<string, string>>;
  readonly sensitivity?: Sensitivity;
  /** The form waits for Run, where other methods update as options change. */
  readonly slow?: boolean;
  readonly example: Example;
}

export interface Request<O extends OptionSet> {
  readonly data: Frame;
  readonly options: OptionValues<O & typeof commonOptions>;
  readonly input?: Json;
}

export interface Method<O extends OptionSet = OptionSet> extends MethodInfo<O> {
  /** Why the method does not suit this panel, or undefined when it does. */
  misfit(design: Design): string | undefined;
  /** The seeded, simulated table of the worked example. */
  exampleData(): Table;
  run(request: Request<O>, context: RunContext): Fit | Promise<Fit>;
  /** The same analysis in R and Stata, where they have the method. */
  equivalents?(model: ScriptModel<OptionValues<O>>): Equivalent[];
}

export const defineMethod = <O extends OptionSet>(method: Method<O>): Method =>
  ({ ...method, options: { ...method.options, ...commonOptions } }) as unknown as Method;

export function methodInfo(method: Method): MethodInfo {
  const { misfit: _misfit, exampleData: _exampleData, run: _run, equivalents: _equivalents, ...info } = method;
  return info;
}
