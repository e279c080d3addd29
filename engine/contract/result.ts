import type { Figure } from './figure';

export type Cell = number | string | boolean;

/** `term` is unique in its table; `label`, when present, is shown in its place. */
export interface Row {
  readonly term: string;
  readonly label?: string;
  readonly [field: string]: Cell | undefined;
}

export type Tables = Readonly<Record<string, readonly Row[] | undefined>>;
export type Scalars = Readonly<Record<string, Cell | undefined>>;

/** Leads and lags in time order, without the reference, and their covariance: what a trend analysis needs. */
export interface EventStudy {
  readonly periods: readonly number[];
  readonly estimates: readonly number[];
  readonly covariance: readonly (readonly number[])[];
  /** The event times normalised to zero; empty when each lead has its own base. */
  readonly references: readonly number[];
  readonly binned?: boolean;
}

/**
 * Values that the user can save into the data. They are indexed by `units`, by `periods`, or by both
 * (unit-major); these hold labels as `Factor` and `TimeAxis` give them.
 */
export interface SavedColumn {
  readonly name: string;
  readonly label: string;
  readonly units?: readonly string[];
  readonly periods?: readonly string[];
  readonly values: readonly (number | null)[];
}

/** What a method computes. */
export interface Fit {
  readonly tables: Tables;
  readonly scalars: Scalars;
  readonly eventStudy?: EventStudy;
  /** Words for a table's footer, in lower case: "cluster jackknife standard errors, by state". */
  readonly inference?: string;
  /** The fixed effects held constant, by column name, for a table's footer. */
  readonly fixedEffects?: readonly string[];
  /** Called only when the result is shown, so that grids and simulations do not pay for it. */
  readonly present: () => Presentation;
}

export interface Presentation {
  /** The finding in one sentence. */
  readonly headline: string;
  /** The main plot first. */
  readonly figures: readonly Figure[];
  readonly savedColumns?: readonly SavedColumn[];
}

export interface Dropped {
  readonly reason: string;
  readonly rows: number;
}

/** A finished analysis, as JSON. An infinite number is the text "Inf" or "-Inf"; there is no NaN. */
export interface Result extends Omit<Fit, 'present'>, Partial<Presentation> {
  readonly method: string;
  readonly level: number;
  readonly warnings: readonly string[];
  /** The choices made on the user's behalf, and where they depart from the paper or its package. */
  readonly conventions: readonly string[];
  readonly dropped: readonly Dropped[];
  /** The label of each column used that has one. */
  readonly columnLabels: Readonly<Record<string, string>>;
}

/** A numeric field of a row, reading "Inf" back; undefined when it is absent or text. */
export function numberAt(row: Row | undefined, field: string): number | undefined {
  const cell = row?.[field];
  if (cell === 'Inf' || cell === '-Inf') return cell === 'Inf' ? Infinity : -Infinity;
  return typeof cell === 'number' ? cell : undefined;
}

export const findRow = ({ tables }: { readonly tables: Tables }, table: string, term: string): Row | undefined =>
  tables[table]?.find((row) => row.term === term);

/** The treatment effect, or else the first coefficient. */
export const headlineRow = ({ tables }: { readonly tables: Tables }): Row | undefined =>
  tables.effect?.find(({ term }) => term === 'ATT') ??
  tables.effect?.[0] ??
  tables.coefficients?.find(({ term }) => term !== '(Intercept)');
