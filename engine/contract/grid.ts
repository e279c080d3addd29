import { checkValue } from './check-options';
import { parseSpec } from './check-spec';
import { attempt, InputError } from './errors';
import type { MethodInfo } from './method';
import { isRecord, type Json, type Spec } from './spec';
import { counted, quoted } from './wording';

/** Every subset of `subsetsOf`, each with the columns of `always` in front. */
export interface Subsets {
  readonly subsetsOf: readonly string[];
  readonly always?: readonly string[];
}

/** The values that one part of a specification takes. Null leaves the part out, so that its default applies. */
export type Variation = readonly Json[] | Subsets;

/** Every combination of the variations. A key is a path into the specification: "options.control". */
export interface Grid {
  readonly base: Spec;
  readonly vary: Readonly<Record<string, Variation>>;
}

export interface Dimension {
  readonly key: string;
  readonly values: readonly Json[];
}

export const MOST_CELLS = 100_000;

const PATH = /^(method|preset|seed|(columns|options)(\.\w+)+|(sample|assignment|input)(\.\w+)*)$/;
const isNames = (value: unknown): boolean => Array.isArray(value) && value.every((name) => typeof name === 'string');

export const isSubsets = (variation: Variation): variation is Subsets => !Array.isArray(variation);

export const valueCount = (variation: Variation): number =>
  isSubsets(variation) ? 2 ** variation.subsetsOf.length : variation.length;

export const gridSize = ({ vary }: Grid): number =>
  Object.values(vary).reduce((size, variation) => size * valueCount(variation), 1);

/** Checks a grid that came from outside. Its specifications are checked one by one, as they run. */
export function parseGrid(value: unknown): Grid {
  if (!isRecord(value) || !isRecord(value.base) || !isRecord(value.vary ?? {})) {
    throw new InputError(
      'A grid must be an object with a "base" specification and "vary", the lists of values to try.',
    );
  }
  const stray = Object.keys(value).find((field) => field !== 'base' && field !== 'vary');
  if (stray !== undefined) throw new InputError(`A grid has no field ${quoted(stray)}, only "base" and "vary".`);
  for (const [key, variation] of Object.entries(value.vary ?? {})) {
    if (!PATH.test(key) || key.includes('__proto__')) {
      throw new InputError(
        `A grid cannot vary ${quoted(key)}. Name a part of the specification, such as "options.control" or "columns.covariates".`,
      );
    }
    const fits = isRecord(variation)
      ? isNames(variation.subsetsOf) && isNames(variation.always ?? [])
      : Array.isArray(variation) && variation.length > 0;
    if (!fits)
      throw new InputError(`${quoted(key)} must be given a list of at least one value, or {"subsetsOf": [columns]}.`);
  }
  const grid = { base: parseSpec(value.base), vary: (value.vary ?? {}) as Grid['vary'] };
  if (gridSize(grid) <= MOST_CELLS) return grid;
  throw new InputError(
    `The grid has ${counted(gridSize(grid), 'specification')}; the most is ${counted(MOST_CELLS, 'specification')}. Vary fewer things.`,
  );
}

function valuesOf(variation: Variation): readonly Json[] {
  if (!isSubsets(variation)) return variation;
  const { subsetsOf, always = [] } = variation;
  return Array.from({ length: valueCount(variation) }, (_, bits) => [
    ...always,
    ...subsetsOf.filter((_name, place) => (bits >> place) & 1),
  ]);
}

export const dimensionsOf = ({ vary }: Grid): Dimension[] =>
  Object.entries(vary).map(([key, variation]) => ({ key, values: valuesOf(variation) }));

/** Which value of each dimension cell `index` takes. The last dimension varies fastest. */
export function choicesAt(dimensions: readonly Dimension[], index: number): number[] {
  const choices = new Array<number>(dimensions.length);
  for (let place = dimensions.length - 1; place >= 0; place--) {
    choices[place] = index % dimensions[place].values.length;
    index = Math.floor(index / dimensions[place].values.length);
  }
  return choices;
}

function withPart(whole: unknown, [name, ...rest]: readonly string[], value: Json): unknown {
  const { [name]: old, ...others } = isRecord(whole) ? whole : {};
  if (rest.length) return { ...(whole as object), [name]: withPart(old, rest, value) };
  return value === null ? others : { ...(whole as object), [name]: value };
}

/** The base under another method: without its preset, and without the options that the other method does not take. */
function carriedOver({ preset: _preset, options = {}, ...rest }: Spec, method: MethodInfo | undefined): Spec {
  const takes = ([name, value]: [string, unknown]): boolean =>
    method !== undefined &&
    Object.hasOwn(method.options, name) &&
    !(attempt(() => checkValue(method.options[name].shape, value, name)) instanceof InputError);
  return { ...rest, options: Object.fromEntries(Object.entries(options).filter(takes)) };
}

export function specAt(
  base: Spec,
  dimensions: readonly Dimension[],
  index: number,
  methods: readonly MethodInfo[],
): Spec {
  const chosen = choicesAt(dimensions, index).map((choice, place) => ({
    key: dimensions[place].key,
    value: dimensions[place].values[choice],
  }));
  const method = chosen.find(({ key }) => key === 'method')?.value ?? base.method;
  const start =
    method === base.method
      ? base
      : carriedOver(
          base,
          methods.find(({ id }) => id === method),
        );
  return chosen.reduce<unknown>((spec, { key, value }) => withPart(spec, key.split('.'), value), start) as Spec;
}

/** One estimate of one cell. */
export interface Point {
  readonly estimate: number;
  readonly se?: number;
  readonly p?: number;
  readonly lower?: number;
  readonly upper?: number;
}

/** What a project keeps of a cell: its effects and coefficients by term, or why it failed. */
export interface CellOutcome {
  readonly error?: string;
  readonly estimates?: readonly (Point & { readonly term: string })[];
  readonly level?: number;
  readonly observations?: number;
  readonly warnings?: readonly string[];
}

/** The curve's summaries on the data, and how often reassigning the treatment gave one as extreme. */
export interface JointTest {
  readonly specifications: number;
  readonly draws: number;
  /** The column whose values swapped treatment histories. */
  readonly by: string;
  readonly tests: readonly {
    readonly term: 'median' | 'share' | 'meanZ';
    readonly value: number;
    readonly p: number;
  }[];
}
