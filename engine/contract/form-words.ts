import type { MethodInfo } from './method';
import type { Option, ShapeData } from './options';
import type { Spec } from './spec';

function choicesOf(shape: ShapeData): readonly { readonly value: string; readonly label: string }[] {
  if (shape.kind === 'either') return shape.alternatives.flatMap((alternative) => choicesOf(alternative.shape));
  return shape.kind === 'choice' ? shape.choices : shape.kind === 'list' ? choicesOf(shape.item) : [];
}

/** The words after which a quoted name is a choice. After any other, a plain word may be the name of a unit. */
const BEFORE_CHOICE =
  /\b(the|use|choose|by|to|or|not|are|inference|estimator|model|rule|test|family|sample|method|for|initial) $|\($/i;
/** A quotation, or else a bare word where a method's id is advice or the subject of a refusal. */
const CODE_NAME =
  /"([^"]*)"|(?<=\b(?:use|compare|try|or) |; |\()[a-z]+(?:-[a-z]+)*(?=[.,;)]| or | does| assumes)|^[a-z-]+(?= (?:takes|has) no )/gi;
/** Outside advice, "sdid" or "csdid" may be another package's command. */
const ADVICE = /^$|\b(use|compare|try)\b[^.]*$/i;

export const labelsOf = (shape: ShapeData, value: string): string[] =>
  choicesOf(shape).flatMap((choice) => (choice.value === value ? choice.label : []));

/** Each option by its name, after the fields inside it. */
function withFields([name, option]: readonly [string, Option]): (readonly [string, Option])[] {
  const fieldsOf = (shape: ShapeData): [string, Option][] => {
    if (shape.kind === 'either') return shape.alternatives.flatMap((alternative) => fieldsOf(alternative.shape));
    return shape.kind === 'record' ? Object.entries(shape.fields) : shape.kind === 'list' ? fieldsOf(shape.item) : [];
  };
  return [...fieldsOf(option.shape).flatMap(withFields), [name, option]];
}

/** The specification, and the analysis inside it whose refusals it passes on. */
function specsIn(spec: Spec): Spec[] {
  const inner = (spec.input as { spec?: Spec } | null | undefined)?.spec;
  return inner ? [inner, spec] : [spec];
}

/**
 * Messages name options, roles, choices and methods as a specification file does. This gives the names on the screen.
 * `methods` holds at least the specification's own.
 */
export function inFormWords(message: string, spec: Spec, methods: readonly MethodInfo[]): string {
  const methodOf = (id: string): MethodInfo | undefined => methods.find((method) => method.id === id);
  const used = specsIn(spec).flatMap(({ method }) => methodOf(method) ?? []);
  const columns = new Set(specsIn(spec).flatMap(({ columns = {} }) => Object.values(columns).flat()));
  const declared = used.flatMap(({ input, options }) =>
    Object.entries<Option>({ ...(input && { input }), ...options }),
  );
  const options = new Map([...declared.flatMap(withFields), ...declared]);
  const roles = new Map(used.flatMap((method) => Object.entries(method.roles)));
  let lastOption: ShapeData | undefined;

  function labelOf(name: string, before: string, after: string): string | undefined {
    if (columns.has(name) && !/\b(option|role) $/.test(before)) return undefined;
    if (/(method|\ban?|or) $/.test(before) && methodOf(name)) return methodOf(name)!.title;
    const [ownChoice] = lastOption ? labelsOf(lastOption, name) : [];
    if (ownChoice) return ownChoice;
    const option = before.endsWith('role ') ? undefined : options.get(name);
    if (option) {
      lastOption = option.shape;
      return option.label;
    }
    const isCode = /^[a-z]+[A-Z]/.test(name) || /^ (inference|with the estimator)/.test(after);
    const labels = new Set([...options.values()].flatMap(({ shape }) => labelsOf(shape, name)));
    if (labels.size === 1 && (isCode || BEFORE_CHOICE.test(before))) return [...labels][0];
    // A quoted "time" or "weights" may be a column that is missing, unless the words before it ask for a role.
    return isCode || after.startsWith(' column') || /\b(role|an?|as|is in|choose|needs|add) $/i.test(before)
      ? roles.get(name)?.label
      : undefined;
  }

  return message
    .replace(/^(Choose a column for .*) \(the role "\w+"\)/, '$1')
    .replace(/ \("([a-z-]+)"\)/g, (found: string, id: string) => (methodOf(id) && !columns.has(id) ? '' : found))
    .replace(CODE_NAME, (found: string, quotation: string | undefined, at: number, text: string) => {
      const before = text.slice(0, at);
      const isAdvice = found.includes('-') || ADVICE.test(before);
      const label =
        quotation === undefined
          ? isAdvice && methodOf(found)?.title
          : labelOf(quotation, before, text.slice(at + found.length));
      return label ? `“${label}”` : found;
    });
}
