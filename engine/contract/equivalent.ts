import type { Result } from './result';
import type { Period } from './spec';

export type Language = 'R' | 'Stata';

/** A piece of code or text; one that does not apply is false or undefined. */
export type Piece = string | false | undefined;

/** The call that does the same analysis in another program. In R the data are `d`, and the answer is `result`. */
export interface Equivalent {
  readonly language: Language;
  readonly packages: readonly string[];
  readonly code: readonly Piece[];
  /** The options that the call follows, or that do not matter to it. The user is told of any other that was changed. */
  readonly covers: readonly string[];
  /** Where that program gives other digits. */
  readonly differences?: readonly Piece[];
}

/**
 * An analysis as a script sees it. Its data file holds numbers only, under names that are safe in R and Stata,
 * so no text of the user's ever enters a script's code.
 */
export interface ScriptModel<Options = Readonly<Record<string, unknown>>> {
  readonly options: Options & { readonly level: number };
  readonly result: Result;
  has(role: string): boolean;
  name(role: string): string;
  names(role: string): string[];
  /** The columns of `role` as terms of a formula: those that were text are categories. */
  terms(role: string, language: Language): string[];
  /** The user's own names, to look up options by. They must not enter the code. */
  givenNames(role: string): readonly string[];
  /** The name in the file of a column that an option names. */
  column(name: string): string;
  /** A column of first treated periods, 0 for never, however the treatment was given. */
  cohort(): string;
  /** A 0/1 column, however the treatment was given. */
  treatment(): string;
  /** The periods as the file has them. */
  periods(): number[];
  period(period: Period): number;
  /** The number that stands for a unit in the file. */
  unit(label: string): number;
  /** Each treated unit, by its number in the file, with its first treated period. */
  treatedUnits(): { unit: number; start: number }[];
  /** Whether each level of one column of the file lies within one level of another. */
  isNested(inner: string, outer: string): boolean;
}

export const kept = (pieces: readonly Piece[]): string[] => pieces.filter((piece): piece is string => !!piece);

/** An R call, on several lines when it is long. Arguments that do not apply are left out. */
export function rCall(name: string, ...given: readonly Piece[]): string {
  const lines = [`${name}(`];
  kept(given).forEach((argument, place, all) => {
    const text = argument + (place < all.length - 1 ? ',' : '');
    if (place > 0 && lines.at(-1)!.length + text.length > 90) lines.push(`  ${text}`);
    else lines[lines.length - 1] += (place > 0 ? ' ' : '') + text;
  });
  return `${lines.join('\n')})`;
}

export const rVector = (items: readonly (string | number)[]): string =>
  `c(${items.map((item) => (typeof item === 'string' ? `"${item}"` : item)).join(', ')})`;

export const rSum = (terms: readonly Piece[]): string => kept(terms).join(' + ') || '1';

export const rLogical = (value: boolean): string => (value ? 'TRUE' : 'FALSE');

/** A Stata command: its words, then a comma and its options. */
export const stataCall = (words: readonly Piece[], options: readonly Piece[] = []): string =>
  kept([kept(words).join(' '), kept(options).join(' ')]).join(', ');

export const stataWeight = (model: ScriptModel<object>, kind = 'aweight'): Piece =>
  model.has('weights') && `[${kind} = ${model.name('weights')}]`;

export const stataLevel = ({ options: { level } }: ScriptModel<object>): Piece =>
  level !== 0.95 && `level(${Number((100 * level).toFixed(2))})`;

export const OTHER_DRAWS = 'Its random draws are not ours, so what rests on them differs by simulation noise.';

/** The first arguments of the functions of R's did, DRDID and their kin, which take columns by name. */
export const rColumns = (columns: Readonly<Record<string, Piece>>): Piece[] =>
  Object.entries(columns).map(([argument, name]) => name && `${argument} = "${name}"`);

/** A column of `role`, when the analysis has one. */
export const optional = (model: ScriptModel<object>, role: string): Piece => model.has(role) && model.name(role);

/** An R matrix of periods by units, from an expression for one value a row. */
export const rWide = (model: ScriptModel<object>, values: string): string =>
  `tapply(${values}, list(d$${model.name('time')}, d$${model.name('unit')}), c)`;

export const clusterOrUnit = (model: ScriptModel<object>): string =>
  model.name(model.has('cluster') ? 'cluster' : 'unit');
