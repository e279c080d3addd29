import type { Choice } from '../controls/types';
import { workspace } from '../shell/workspace.svelte';

export const replaced = <T>(items: readonly T[], place: number, item: T): T[] =>
  items.map((old, at) => (at === place ? item : old));

export const without = <T>(items: readonly T[], place: number): T[] => items.filter((_, at) => at !== place);

export function moved<T>(items: readonly T[], from: number, to: number): T[] {
  const rest = without(items, from);
  return [...rest.slice(0, to), items[from], ...rest.slice(to)];
}

export const toggled = <T>(items: readonly T[], item: T, present: boolean): T[] => [
  ...items.filter((other) => other !== item),
  ...(present ? [item] : []),
];

export const choicesOf = <Value extends string>(
  labels: Readonly<Record<Value, string | { readonly label: string }>>,
): Choice<Value>[] =>
  (Object.keys(labels) as Value[]).map((value) => {
    const entry: string | { readonly label: string } = labels[value];
    return { value, label: typeof entry === 'string' ? entry : entry.label };
  });

export const analysisChoices = (): Choice[] =>
  workspace.ofKind('analysis').map(({ id, name, body }) => {
    const title = workspace.method(body.spec.method)?.title;
    return { value: id, label: name, detail: title === name ? undefined : title };
  });
