import { attempt, InputError } from './errors';
import type { Bounds, OptionSet, ShapeData } from './options';
import { isRecord } from './spec';
import { listed, quoted, suggestion } from './wording';

/** What a shape accepts, in words: "a whole number, at least 1". */
export function describeShape(shape: ShapeData): string {
  switch (shape.kind) {
    case 'boolean':
      return 'true or false';
    case 'number': {
      const words = { min: 'at least', above: 'above', max: 'at most', below: 'below' } as const;
      const limits = (Object.keys(words) as (keyof Bounds)[])
        .filter((bound) => shape[bound] !== undefined)
        .map((bound) => `${words[bound]} ${shape[bound]}`);
      return [shape.integer ? 'a whole number' : 'a number', limits.join(' and ')].filter(Boolean).join(', ');
    }
    case 'choice':
      return listed(
        shape.choices.map(({ value }) => quoted(value)),
        Infinity,
        'or',
      );
    case 'text':
      return shape.source ? `the name of a ${shape.source}` : 'text';
    case 'period':
      return 'a period';
    case 'analysis':
      return 'a specification';
    case 'list': {
      const { minLength: least, maxLength: most } = shape;
      const size =
        most === undefined ? least && `at least ${least}` : least === most ? most : `${least ?? 0} to ${most}`;
      return `a list${size ? ` of ${size}` : ''} (each ${describeShape(shape.item)})`;
    }
    case 'record':
      return `{${Object.keys(shape.fields).join(', ')}}`;
    case 'map':
      return `{${shape.keys}: ${describeShape(shape.value)}}`;
    case 'either':
      return shape.alternatives.map((alternative) => describeShape(alternative.shape)).join('; or ');
  }
}

const within = (
  value: number,
  { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity }: Bounds,
): boolean => value >= min && value <= max && value > above && value < below;

/** The value in its standard form, or a refusal that names the option as `name`. */
export function checkValue(shape: ShapeData, value: unknown, name: string): unknown {
  switch (shape.kind) {
    case 'boolean':
      if (typeof value === 'boolean') return value;
      break;
    case 'number':
      if (typeof value === 'number' && within(value, shape) && (!shape.integer || Number.isInteger(value)))
        return value;
      break;
    case 'choice':
      if (typeof value !== 'object' && shape.choices.some((choice) => choice.value === String(value))) {
        return String(value);
      }
      break;
    case 'text':
      if (typeof value === 'string' || typeof value === 'number') return String(value);
      break;
    case 'period':
      if (typeof value === 'string' || Number.isFinite(value)) return value;
      break;
    case 'analysis':
      if (isRecord(value) && typeof value.method === 'string') return value;
      break;
    case 'list': {
      const items: unknown[] = Array.isArray(value) ? value : [value];
      if (items.length < (shape.minLength ?? 0) || items.length > (shape.maxLength ?? Infinity)) break;
      return items.map((item) => checkValue(shape.item, item, name));
    }
    case 'record':
      if (isRecord(value)) return checkOptions(shape.fields, value, `${name}.`);
      break;
    case 'map':
      if (!isRecord(value)) break;
      return Object.fromEntries(
        Object.entries(value).map(([key, entry]) => [key, checkValue(shape.value, entry, `${name}.${key}`)]),
      );
    case 'either': {
      for (const alternative of shape.alternatives) {
        const checked = attempt(() => checkValue(alternative.shape, value, name));
        if (!(checked instanceof InputError)) return checked;
      }
      // When its fields show which record was meant, that record's refusal names the faulty field.
      const meant = shape.alternatives.filter(
        ({ shape }) =>
          shape.kind === 'record' && isRecord(value) && Object.keys(value).every((key) => key in shape.fields),
      );
      if (meant.length === 1) return checkValue(meant[0].shape, value, name);
    }
  }
  const found = (typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? 'nothing')).slice(0, 80);
  throw new InputError(`The option ${quoted(name)} must be ${describeShape(shape)}; it is ${found}.`);
}

/** Checks `given` against the declarations and fills in the defaults. Null means left out. */
export function checkOptions(
  declared: OptionSet,
  given: Readonly<Record<string, unknown>>,
  prefix = '',
): Record<string, unknown> {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(declared, name));
  if (unknown !== undefined) {
    throw new InputError(
      `There is no option ${quoted(prefix + unknown)}. ${suggestion(unknown, Object.keys(declared))}`,
    );
  }
  const values: Record<string, unknown> = {};
  for (const [name, { shape, default: fallback, required }] of Object.entries(declared)) {
    const value = given[name] ?? fallback;
    if (value !== undefined || required) values[name] = checkValue(shape, value, prefix + name);
  }
  return values;
}
