import { checkOptions, checkValue } from './check-options';
import { InputError } from './errors';
import type { MethodInfo, Preset } from './method';
import { integer, list, option, period, record, text } from './options';
import { type ColumnChoice, isRecord, type Spec } from './spec';
import { listed, quoted, suggestion } from './wording';

const sampleShape = record({
  filter: option(text(), { label: 'Keep rows where', help: 'A formula, such as population > 10000.' }),
  excludeUnits: option(list(text('unit')), { label: 'Leave out units', help: 'These units are dropped.' }),
  from: option(period(), { label: 'First period', help: 'Earlier rows are dropped.', auto: 'Earliest' }),
  to: option(period(), { label: 'Last period', help: 'Later rows are dropped.', auto: 'Latest' }),
});

const assignmentShape = record({
  units: option(list(text('unit'), { minLength: 1 }), {
    label: 'Treated units',
    help: 'Who is treated.',
    required: true,
  }),
  start: option(period(), { label: 'Treated from', help: 'Their first treated period.', required: true }),
});

/** The parts of a specification that every method shares, declared as options so that forms can show them. */
export const specParts = {
  sample: option(sampleShape, { label: 'Sample', help: 'Restricts this analysis to part of the data.' }),
  assignment: option(assignmentShape, { label: 'Treatment', help: 'Names the treated units and their start.' }),
  seed: option(integer(), { label: 'Random seed', help: 'Fixes every random draw.', default: 1 }),
};

const specFields = ['method', 'columns', 'options', 'preset', 'input', ...Object.keys(specParts)];

/** Checks the outline of a specification that came from outside; `checkSpec` checks it against its method. */
export function parseSpec(value: unknown): Spec {
  if (!isRecord(value) || typeof value.method !== 'string') {
    throw new InputError('A specification must be an object that names its "method".');
  }
  for (const [field, content] of Object.entries(value)) {
    if (!specFields.includes(field)) {
      throw new InputError(`A specification has no field ${quoted(field)}. ${suggestion(field, specFields)}`);
    }
    if ((field === 'columns' || field === 'options') && !isRecord(content ?? {})) {
      throw new InputError(`The specification's ${quoted(field)} must be an object of names and values.`);
    }
  }
  return value as unknown as Spec;
}

function checkColumns(method: MethodInfo, given: ColumnChoice): ColumnChoice {
  const columns: Record<string, string | readonly string[]> = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || value === null || value === '') continue;
    const names: unknown[] = [value].flat();
    if (!Object.hasOwn(method.roles, name)) {
      if (names.length === 0) continue;
      if (Object.hasOwn(method.declinedRoles ?? {}, name)) {
        throw new InputError(`${method.id} takes no ${quoted(name)} column. ${method.declinedRoles![name]}`);
      }
      const known = listed(Object.keys(method.roles).map(quoted), Infinity) || 'none';
      throw new InputError(`${method.id} takes no ${quoted(name)} column; remove it. Its roles are ${known}.`);
    }
    if (!names.every((column) => typeof column === 'string')) {
      throw new InputError(`The role ${quoted(name)} must be given column names, as text.`);
    }
    const { many, most = many ? Infinity : 1 } = method.roles[name];
    if (names.length > most) {
      throw new InputError(
        `The role ${quoted(name)} takes at most ${most} column${most > 1 ? 's' : ''}; it has ${names.length}.`,
      );
    }
    const twice = names.find((column, place) => names.indexOf(column) < place);
    if (twice) throw new InputError(`${quoted(twice)} is listed twice in ${quoted(name)}. Remove one.`);
    if (many || names.length) columns[name] = many ? names : names[0];
  }
  for (const [name, { required, label }] of Object.entries(method.roles)) {
    if (required && !columns[name]?.length) {
      throw new InputError(`Choose a column for ${label.toLowerCase()} (the role ${quoted(name)}).`);
    }
  }
  return columns;
}

function findPreset({ id, presets = [] }: MethodInfo, name: string | undefined): Preset | undefined {
  const preset = presets.find((candidate) => candidate.id === name);
  if (preset || name === undefined || name === null) return preset;
  const known = presets.map((candidate) => candidate.id);
  throw new InputError(`${id} has no preset ${quoted(String(name))}. ${suggestion(String(name), known)}`);
}

/** A specification with every default filled in. */
export interface CheckedSpec extends Spec {
  readonly columns: ColumnChoice;
  readonly options: NonNullable<Spec['options']>;
  readonly seed: number;
}

export function checkSpec(method: MethodInfo, spec: Spec): CheckedSpec {
  const { sample, assignment, seed } = spec;
  const given = Object.entries(spec.options ?? {}).filter(([, value]) => value !== undefined && value !== null);
  if (!method.input && spec.input !== undefined) throw new InputError(`${method.id} takes no "input"; remove it.`);
  if (assignment && !method.roles.treatment)
    throw new InputError(`${method.id} has no treatment to assign; remove "assignment".`);
  return {
    method: method.id,
    columns: checkColumns(method, spec.columns ?? {}),
    options: checkOptions(method.options, {
      ...findPreset(method, spec.preset)?.options,
      ...Object.fromEntries(given),
    }),
    input: method.input && checkValue(method.input.shape, spec.input, 'input'),
    ...checkOptions(specParts, { sample, assignment, seed }),
  } as CheckedSpec;
}
