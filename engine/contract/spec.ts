export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined };

/** A period as a number on the time axis, or as text such as "2010Q3". */
export type Period = number | string;

export type ColumnChoice = Readonly<Record<string, string | readonly string[] | undefined>>;
export type OptionChoice = Readonly<Record<string, Json | undefined>>;

/** The part of the table that one analysis uses. */
export interface SampleChoice {
  /** A formula; rows where it is true are kept. */
  readonly filter?: string;
  readonly excludeUnits?: readonly string[];
  readonly from?: Period;
  readonly to?: Period;
}

/** Treatment named directly, for a table with no treatment column. */
export interface Assignment {
  readonly units: readonly string[];
  readonly start: Period;
}

/** One analysis, as the forms, the project file and the command line hold it. */
export interface Spec {
  readonly method: string;
  readonly columns?: ColumnChoice;
  readonly options?: OptionChoice;
  /** The id of one of the method's presets; `options` override it. */
  readonly preset?: string;
  readonly sample?: SampleChoice;
  readonly assignment?: Assignment;
  /** What a method reads in place of, or beside, a table. */
  readonly input?: Json;
  readonly seed?: number;
}

export type SpecPatch = Partial<Spec>;

/** `columns`, `options` and `sample` merge by key. A null option, or an empty column name, goes back to its default. */
export function patchSpec(spec: Spec, patch: SpecPatch): Spec {
  const merged = <T extends object>(base: T | undefined, change: T | undefined): T =>
    Object.fromEntries(
      Object.entries({ ...base, ...change }).filter(
        ([, value]) => value !== undefined && value !== null && value !== '',
      ),
    ) as T;
  return {
    ...spec,
    ...patch,
    columns: merged(spec.columns, patch.columns),
    options: merged(spec.options, patch.options),
    ...(patch.sample && { sample: merged(spec.sample, patch.sample) }),
  };
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
