import type { OptionSet, ShapeData } from '../../engine/contract/options';
import type { Json } from '../../engine/contract/spec';
import { fits } from '../../projects/present/form-words';

export type ShapeOf<Kind extends ShapeData['kind']> = Extract<ShapeData, { kind: Kind }>;
export type Values = Readonly<Record<string, Json | undefined>>;

/** What the control of every shape takes. Undefined is "left out". */
export interface ControlProps<Shape extends ShapeData = ShapeData> {
  shape: Shape;
  value: Json | undefined;
  onchange: (value: Json | undefined) => void;
  label: string;
  /** The id that a Field's label points to. */
  id?: string;
  /** Given when the value may be left out: what then happens. */
  auto?: string;
}

export const isRecord = (value: unknown): value is Values =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const asList = (value: Json | undefined): readonly Json[] =>
  value === undefined || value === null ? [] : Array.isArray(value) ? value : [value];

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Like `fits`, but passes a value that is still being filled in. */
export function resembles(shape: ShapeData, value: Json | undefined): boolean {
  switch (shape.kind) {
    case 'list':
      return Array.isArray(value) && value.every((item) => resembles(shape.item, item));
    case 'record':
      return isRecord(value) && Object.keys(value).every((name) => Object.hasOwn(shape.fields, name));
    case 'map':
    case 'analysis':
      return isRecord(value);
    case 'either':
      return shape.alternatives.some((alternative) => resembles(alternative.shape, value));
    default:
      return fits(shape, value);
  }
}

/** A value to start from, when the user adds an entry or switches to this shape. */
export function initialValue(shape: ShapeData): Json {
  switch (shape.kind) {
    case 'boolean':
      return true;
    case 'number': {
      const [least = 0, most = least + 2] = [shape.min ?? shape.above, shape.max ?? shape.below];
      return [1, least, least + 1, (least + most) / 2, most - 1].find((value) => fits(shape, value)) ?? least;
    }
    case 'choice':
      return shape.choices[0].value;
    case 'text':
    case 'period':
      return '';
    case 'list':
      return [];
    case 'either':
      return initialValue(shape.alternatives[0].shape);
    default:
      return {};
  }
}

export const defaultsOf = (options: OptionSet): Values =>
  Object.fromEntries(Object.entries(options).map(([name, option]) => [name, option.default]));

/** `values` with one changed; an undefined one is left out. */
export const withValue = <T>(
  values: Readonly<Record<string, T | undefined>> | undefined,
  name: string,
  value: T | undefined,
): Record<string, T> =>
  Object.fromEntries(Object.entries({ ...values, [name]: value }).filter(([, entry]) => entry !== undefined)) as Record<
    string,
    T
  >;
