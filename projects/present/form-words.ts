import { checkValue } from '../../engine/contract/check-options';
import { attempt, InputError } from '../../engine/contract/errors';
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
      return `An analysis of ${(value as Spec | undefined)?.columns?.outcome ?? 'the data'}`;
    default:
      return String(value);
  }
}
