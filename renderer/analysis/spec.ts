import { specParts } from '../../engine/contract/check-spec';
import type { MethodInfo } from '../../engine/contract/method';
import type { Option } from '../../engine/contract/options';
import type { Json, Spec } from '../../engine/contract/spec';
import type { Run } from '../../projects/store/results';
import { describeValue, fits } from '../../projects/present/form-words';
import { defaultsOf, resembles, type Values } from '../form/shapes';

/** Saves a new specification. `what` names the change, for Undo. */
export type EditSpec = (spec: Spec, what: string) => void;

export const presetOf = (
  { presets = [] }: MethodInfo,
  spec: Spec,
): NonNullable<MethodInfo['presets']>[number] | undefined => presets.find(({ id }) => id === spec.preset);

/** What must still be chosen before a run makes sense, in the form's words. */
export function missingChoices(method: MethodInfo, { columns = {}, options = {}, assignment, input }: Spec): string[] {
  const roles = Object.entries(method.roles).filter(([name, { required }]) => required && !columns[name]?.length);
  const isUnfinished = ({ shape }: Option, value: Json | undefined): boolean =>
    resembles(shape, value) && !fits(shape, value);
  const unfinished = Object.entries(method.options).filter(([name, option]) => isUnfinished(option, options[name]));
  const needsTreatment = 'cohort' in method.roles && ['did', 'synthetic'].includes(method.family);
  const hasTreatment = assignment || columns.cohort || columns.treatment || columns.group;
  return [
    ...[...roles, ...unfinished].map(([, { label }]) => label),
    ...(needsTreatment && !hasTreatment ? ['Treatment'] : []),
    ...(assignment && !assignment.units.length ? ['Treated units'] : []),
    ...(assignment?.start === '' ? ['First treated period'] : []),
    ...(method.input && (input === undefined || isUnfinished(method.input, input)) ? [method.input.label] : []),
  ];
}

const describe = ({ shape, auto }: Option, value: Json | undefined): string =>
  value === undefined || value === null ? (auto ?? 'None') : describeValue(shape, value);

/** Every choice of a specification in words, by a key that is the same across methods. */
export function describeSpec(method: MethodInfo, spec: Spec): Map<string, { label: string; text: string }> {
  const words = new Map([['method', { label: 'Method', text: method.title }]]);
  for (const [name, { label, auto }] of Object.entries(method.roles)) {
    const columns = spec.columns?.[name];
    words.set(`columns.${name}`, { label, text: [columns ?? auto ?? []].flat().join(', ') || 'None' });
  }
  const options = { ...defaultsOf(method.options), ...presetOf(method, spec)?.options, ...spec.options };
  for (const [name, option] of Object.entries(method.options)) {
    words.set(`options.${name}`, { label: option.label, text: describe(option, options[name]) });
  }
  for (const [name, option] of Object.entries<Option>({ ...specParts, ...(method.input && { input: method.input }) })) {
    words.set(name, {
      label: option.label,
      text: describe(option, (spec as unknown as Values)[name] ?? option.default),
    });
  }
  return words;
}

export const dateAndTime = (iso: string): string =>
  new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** What it takes to trace a result. */
export const describeRun = ({ finished, seconds, seed, data, release, methodVersion }: Run): string =>
  `ran ${dateAndTime(finished)} in ${seconds.toFixed(seconds < 1 ? 3 : 1)} s, with seed ${seed}, ` +
  `on data ${data.slice(0, 8)}, under Paneldesk ${release} (method version ${methodVersion}).`;

/** The choices on which the described specifications do not all agree, with each one's value. */
export function differences(
  described: readonly ReturnType<typeof describeSpec>[],
): { label: string; texts: (string | undefined)[] }[] {
  const labels = new Map(described.flatMap((words) => [...words].map(([key, { label }]) => [key, label] as const)));
  return [...labels]
    .map(([key, label]) => ({ label, texts: described.map((words) => words.get(key)?.text) }))
    .filter(({ texts }) => new Set(texts.filter((text) => text !== undefined)).size > 1);
}
