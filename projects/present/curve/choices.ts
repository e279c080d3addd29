import { specParts } from '../../../engine/contract/check-spec';
import { type Dimension, dimensionsOf, type Grid } from '../../../engine/contract/grid';
import type { MethodInfo } from '../../../engine/contract/method';
import type { Option } from '../../../engine/contract/options';
import type { Json, SampleChoice } from '../../../engine/contract/spec';
import { listed } from '../../../engine/contract/wording';
import { describeValue } from '../form-words';
import { capitalised } from '../words';

/** A dimension in the words of the forms. */
export interface NamedDimension extends Dimension {
  readonly label: string;
  readonly valueLabels: readonly string[];
}

/** One line of the panel under a curve: the cells whose value of `dimension` it `holds` are marked. */
export interface ChoiceLine {
  readonly dimension: number;
  readonly label: string;
  readonly holds: readonly boolean[];
}

/** The base's method first, then any others that the grid tries. */
export const methodsOf = ({ base, vary }: Grid, catalogue: readonly MethodInfo[]): MethodInfo[] =>
  [...new Set([base.method, ...(Array.isArray(vary.method) ? vary.method : [])])].flatMap(
    (id) => catalogue.find((method) => method.id === id) ?? [],
  );

export function describeSample({ filter, excludeUnits, from, to }: SampleChoice = {}): string {
  const parts = [
    filter,
    excludeUnits?.length && `without ${listed(excludeUnits, 3)}`,
    from !== undefined && `from ${from}`,
    to !== undefined && `to ${to}`,
  ];
  return parts.filter(Boolean).join(', ') || 'All rows';
}

const asText = (value: Json): string =>
  [value ?? []]
    .flat()
    .map((part) => (typeof part === 'object' ? JSON.stringify(part) : String(part)))
    .join(', ') || 'None';

function wordsFor(key: string, methods: readonly MethodInfo[]): { label: string; describe: (value: Json) => string } {
  const [part, name, deeper] = key.split('.');
  const declared = <T>(list: (method: MethodInfo) => Readonly<Record<string, T>>): T | undefined =>
    methods.map(list).find((entries) => Object.hasOwn(entries, name))?.[name];
  if (key === 'method')
    return { label: 'Method', describe: (id) => methods.find((method) => method.id === id)?.title ?? asText(id) };
  if (key === 'sample')
    return { label: 'Sample', describe: (sample) => describeSample((sample ?? {}) as SampleChoice) };
  if (key === 'preset')
    return {
      label: 'Preset',
      describe: (id) => methods[0]?.presets?.find((preset) => preset.id === id)?.label ?? 'Defaults',
    };
  if (part === 'columns') return { label: declared(({ roles }) => roles)?.label ?? name, describe: asText };
  const option: Option | undefined =
    key === 'seed' ? specParts.seed : part === 'options' && !deeper ? declared(({ options }) => options) : undefined;
  if (!option) return { label: key, describe: asText };
  return {
    label: option.label,
    describe: (value) =>
      value === null ? (option.auto ?? 'Default') : capitalised(describeValue(option.shape, value, 12)),
  };
}

export function nameDimensions(grid: Grid, catalogue: readonly MethodInfo[]): NamedDimension[] {
  const methods = methodsOf(grid, catalogue);
  return dimensionsOf(grid).map((dimension) => {
    const { label, describe } = wordsFor(dimension.key, methods);
    return { ...dimension, label, valueLabels: dimension.values.map(describe) };
  });
}

/** A line for each value; for sets of columns, a line for each column, since there may be thousands of sets. */
export const choiceLines = (dimensions: readonly NamedDimension[]): ChoiceLine[] =>
  dimensions.flatMap(({ key, values, valueLabels }, dimension): ChoiceLine[] => {
    if (values.length < 2) return [];
    if (!key.startsWith('columns.') || !values.some(Array.isArray)) {
      return valueLabels.map((label, own) => ({ dimension, label, holds: values.map((_, place) => place === own) }));
    }
    const sets = values.map((value) => [value ?? []].flat());
    return [...new Set(sets.flat())]
      .map((name) => ({ dimension, label: String(name), holds: sets.map((set) => set.includes(name)) }))
      .filter(({ holds }) => holds.includes(false));
  });
