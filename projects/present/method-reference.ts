import { describeShape } from '../../engine/contract/check-options';
import type { MethodInfo } from '../../engine/contract/method';
import type { Option } from '../../engine/contract/options';
import { listed } from '../../engine/contract/wording';
import { sentence } from './words';

export type ReferenceEntry = readonly [name: string, ...paragraphs: string[]];

function optionEntries(
  name: string,
  { label, help, shape, default: fallback, auto, when = {} }: Option,
): ReferenceEntry[] {
  const conditions = Object.entries(when).map(
    ([other, values]) =>
      `${other} is ${listed(
        values.map((value) => JSON.stringify(value)),
        9,
        'or',
      )}`,
  );
  const takes =
    shape.kind === 'choice'
      ? listed(
          shape.choices.map((one) => `"${one.value}" (${one.label})`),
          99,
          'or',
        )
      : describeShape(shape);
  const facts = [
    `Takes ${takes}.`,
    fallback !== undefined ? `Default: ${JSON.stringify(fallback)}.` : auto && `If left out: ${sentence(auto)}`,
    conditions.length > 0 && `Applies when ${listed(conditions)}.`,
  ];
  const inner = shape.kind === 'list' ? shape.item : shape;
  const fields = inner.kind === 'record' ? Object.entries(inner.fields) : [];
  return [
    [name, `${sentence(label)} ${help}`, facts.filter(Boolean).join(' ')],
    ...fields.flatMap(([field, option]) => optionEntries(`${name}.${field}`, option)),
  ];
}

/** What a specification of the method may hold, and what comes back: for the command line's help and the manual. */
export function referenceSections(method: MethodInfo): [heading: string, entries: ReferenceEntry[]][] {
  const roles = Object.entries(method.roles).map(([name, { help, required, many }]): ReferenceEntry => {
    return [name, [help, many && 'A list.', required && 'Required.'].filter(Boolean).join(' ')];
  });
  const sections: ReturnType<typeof referenceSections> = [
    ['Columns', roles],
    ['Input', method.input ? optionEntries('input', method.input) : []],
    ['Options', Object.entries(method.options).flatMap(([name, option]) => optionEntries(name, option))],
    ['Presets', (method.presets ?? []).map(({ id, label, help }) => [id, `${sentence(label)} ${help}`])],
    ['Tables', Object.entries(method.tables).map(([id, { title }]) => [id, title])],
  ];
  return sections.filter(([, entries]) => entries.length > 0);
}
