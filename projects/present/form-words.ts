import { checkValue } from '../../engine/contract/check-options';
import { attempt, InputError } from '../../engine/contract/errors';
import type { MethodInfo } from '../../engine/contract/method';
import type { ShapeData } from '../../engine/contract/options';
import type { Spec } from '../../engine/contract/spec';

export const fits = (shape: ShapeData, value: unknown): boolean =>
  !(attempt(() => checkValue(shape, value, '')) instanceof InputError);

/** A value in the words of its form, never by its code name. A list shows `most` of its items. */
export function describeValue(shape: ShapeData, value: unknown, most = Infinity): string {
  switch (shape.kind) {
    case 'boolean':
      return value ? 'Yes' : 'No';
    case 'choice':
      return shape.choices.find((choice) => choice.value === String(value))?.label ?? String(value);
    case 'list': {
      const items: readonly unknown[] = Array.isArray(value) ? value : [value ?? []].flat();
      const shown = items.slice(0, most).map((item) => describeValue(shape.item, item, most));
      const rest = items.length > most ? ` and ${items.length - most} more` : '';
      return shown.join(['list', 'record'].includes(shape.item.kind) ? '; ' : ', ') + rest || 'None';
    }
    case 'record':
    case 'map': {
      const entries = Object.entries(typeof value === 'object' ? (value ?? {}) : {}).map(([name, entry]) => {
        const field = shape.kind === 'map' ? { label: name, shape: shape.value } : shape.fields[name];
        return field?.shape ? `${field.label}: ${describeValue(field.shape, entry, most)}` : name;
      });
      return entries.join(', ') || 'None';
    }
    case 'either': {
      const alternative = shape.alternatives.find((candidate) => fits(candidate.shape, value));
      return alternative ? describeValue(alternative.shape, value, most) : 'Incomplete';
    }
    case 'analysis':
      return `An analysis (${(value as Spec | undefined)?.method})`;
    default:
      return String(value);
  }
}

function choicesOf(shape: ShapeData): readonly { readonly value: string; readonly label: string }[] {
  if (shape.kind === 'either') return shape.alternatives.flatMap((alternative) => choicesOf(alternative.shape));
  return shape.kind === 'choice' ? shape.choices : shape.kind === 'list' ? choicesOf(shape.item) : [];
}

/** The words after which a quoted name is a choice. After any other, it may be the name of a unit. */
const BEFORE_CHOICE = /\b(the|use|choose|by|to|or|not|inference|estimator|model|rule) $/i;
/** A quotation, or else a bare word where a method's id is advice. */
const CODE_NAME = /"([^"]*)"|(?<=\b(?:use|compare|try|or) |; |\()[a-z]+(?:-[a-z]+)*(?=[.,;)]| or | does| assumes)/gi;
/** Outside advice, "sdid" or "csdid" may be another package's command. */
const ADVICE = /\b(use|compare|try)\b[^.]*$/i;

const labelsOf = (shape: ShapeData, value: string): string[] =>
  choicesOf(shape).flatMap((choice) => (choice.value === value ? choice.label : []));

/** Messages name options, choices and methods as a specification file does. This gives the names on the screen. */
export function inFormWords(message: string, method: MethodInfo, spec: Spec, methods: readonly MethodInfo[]): string {
  const columns = new Set(Object.values(spec.columns ?? {}).flat());
  const options = new Map(Object.entries(method.options));
  const titleOf = (id: string): string | undefined => methods.find((other) => other.id === id)?.title;
  let lastOption: ShapeData | undefined;

  function labelOf(name: string, before: string): string | undefined {
    if (columns.has(name)) return undefined;
    if (before.endsWith('method ') && titleOf(name)) return titleOf(name);
    const [ownChoice] = lastOption ? labelsOf(lastOption, name) : [];
    if (ownChoice) return ownChoice;
    const option = options.get(name);
    if (option) {
      lastOption = option.shape;
      return option.label;
    }
    const labels = new Set([...options.values()].flatMap(({ shape }) => labelsOf(shape, name)));
    return labels.size === 1 && BEFORE_CHOICE.test(before) ? [...labels][0] : undefined;
  }

  return message.replace(CODE_NAME, (found: string, quotation: string | undefined, at: number) => {
    const before = message.slice(0, at);
    const isAdvice = found.includes('-') || ADVICE.test(before);
    const label = quotation === undefined ? isAdvice && titleOf(found) : labelOf(quotation, before);
    return label ? `“${label}”` : found;
  });
}
