import type { Json, Period, Spec } from './spec';

/** The values an option takes, as plain data: one description drives the form, the validation and the help. */
export type ShapeData =
  | { readonly kind: 'boolean' }
  | ({ readonly kind: 'number'; readonly integer: boolean } & Bounds)
  | { readonly kind: 'choice'; readonly choices: readonly { readonly value: string; readonly label: string }[] }
  | { readonly kind: 'text'; readonly source?: NameSource }
  | { readonly kind: 'period' }
  | { readonly kind: 'analysis' }
  | ({ readonly kind: 'list'; readonly item: ShapeData } & Lengths)
  | { readonly kind: 'record'; readonly fields: OptionSet }
  | { readonly kind: 'map'; readonly keys: NameSource; readonly value: ShapeData }
  | {
      readonly kind: 'either';
      readonly alternatives: readonly { readonly label: string; readonly shape: ShapeData }[];
    };

/** Where a picker finds its candidates; `term` is the analysis's own outcome, treatment and regressors. */
export type NameSource = 'unit' | 'column' | 'term';

/** `min` and `max` are inclusive, `above` and `below` exclusive. */
export interface Bounds {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
}

interface Lengths {
  readonly minLength?: number;
  readonly maxLength?: number;
}

/** `valueType` is never set; it carries the value's type to the compiler. */
export type Shape<T> = ShapeData & { readonly valueType?: T };
type ValueOf<S> = S extends { readonly valueType?: infer T } ? T : never;

/** Holds when every named option has one of the listed values. */
export type Condition = Readonly<Record<string, readonly Json[]>>;

interface OptionText {
  readonly label: string;
  readonly help: string;
  /** What happens when the option is left out, for one with no fixed default: "All periods". */
  readonly auto?: string;
  /** The form shows the option only while this holds. */
  readonly when?: Condition;
  /** Folded away in the form. */
  readonly advanced?: boolean;
}

export interface Option<T = unknown> extends OptionText {
  readonly shape: ShapeData;
  readonly default?: Json;
  /** Only in a record: the field may not be left out. */
  readonly required?: boolean;
  readonly valueType?: [T];
}

export type OptionSet = Readonly<Record<string, Option>>;
export type OptionValues<O extends OptionSet> = {
  readonly [K in keyof O]: O[K] extends Option<infer T> ? T : never;
};

export function option<T>(
  shape: Shape<T>,
  text: OptionText & ({ default: NoInfer<T> } | { required: true }),
): Option<T>;
export function option<T>(shape: Shape<T>, text: OptionText): Option<T | undefined>;
export function option(shape: ShapeData, text: OptionText): Option {
  return { shape, ...text };
}

export const flag = (): Shape<boolean> => ({ kind: 'boolean' });
export const number = (bounds: Bounds = {}): Shape<number> => ({ kind: 'number', integer: false, ...bounds });
export const integer = (bounds: Bounds = {}): Shape<number> => ({ kind: 'number', integer: true, ...bounds });
export const text = (source?: NameSource): Shape<string> => ({ kind: 'text', source });
/** Resolve the value with `TimeAxis.resolve`. */
export const period = (): Shape<Period> => ({ kind: 'period' });

/** Another specification, which the form picks from the project's analyses. */
export const analysis = (): Shape<Spec> => ({ kind: 'analysis' });

/** `labels` maps each value to the words that the user sees. */
export const choice = <V extends string>(labels: Readonly<Record<V, string>>): Shape<V> => ({
  kind: 'choice',
  choices: Object.entries<string>(labels).map(([value, label]) => ({ value, label })),
});

/** A lone value is read as a list of one. */
export const list = <T>(item: Shape<T>, lengths: Lengths = {}): Shape<readonly T[]> => ({
  kind: 'list',
  item,
  ...lengths,
});

export const record = <O extends OptionSet>(fields: O): Shape<OptionValues<O>> => ({ kind: 'record', fields });

export const map = <T>(keys: NameSource, value: Shape<T>): Shape<Readonly<Record<string, T>>> => ({
  kind: 'map',
  keys,
  value,
});

/** The first alternative that fits is taken; the keys are the labels that the form shows. */
export const either = <A extends Readonly<Record<string, Shape<unknown>>>>(
  alternatives: A,
): Shape<ValueOf<A[keyof A]>> => ({
  kind: 'either',
  alternatives: Object.entries(alternatives).map(([label, shape]) => ({ label, shape })),
});

/** Every method has these. */
export const commonOptions = {
  level: option(number({ above: 0, below: 1 }), {
    label: 'Confidence level',
    help: 'The coverage of every interval and band.',
    default: 0.95,
    advanced: true,
  }),
};

export const holds = (condition: Condition | undefined, values: Readonly<Record<string, unknown>>): boolean =>
  Object.entries(condition ?? {}).every(([name, allowed]) => allowed.includes((values[name] ?? null) as Json));
