import type { SavedColumn } from '../../contract/result';
import type { Role } from '../../contract/roles';
import type { Sweep, Variant } from '../../contract/sensitivity';
import { listed } from '../../contract/wording';
import { range } from '../../numerics/vector';
import type { Factor } from '../../panel/factor';
import type { Frame } from '../../panel/frame';
import { perUnit } from '../../panel/panel-index';

// What the methods that sort units into groups share. Labels count from 0 here and from 1 in results.

export const groupRole: Role = {
  label: 'Known groups',
  help: 'A column that gives the group of each unit. With it there is no search.',
  accepts: 'any',
  auto: 'Find the groups',
};

function byCodePoint(a: string, b: string): number {
  const [left, right] = [a, b].map((text) => Array.from(text, (letter) => letter.codePointAt(0)!));
  const place = left.findIndex((point, i) => point !== right[i]);
  return place < 0 ? left.length - right.length : left[place] - (right[place] ?? -1);
}

/** Unit codes by number when every id is one, and otherwise by code point. */
export function unitOrder({ labels }: Pick<Factor, 'labels'>): number[] {
  const numbers = labels.map(Number);
  return range(labels.length).sort(
    numbers.every(Number.isFinite) ? (a, b) => numbers[a] - numbers[b] : (a, b) => byCodePoint(labels[a], labels[b]),
  );
}

/** Numbers the groups as `order` meets them. `former[j]` is the label that group j had. */
export function relabel(
  labels: ArrayLike<number>,
  order: readonly number[] = range(labels.length),
): { labels: Int32Array; former: number[] } {
  const former = [...new Set(order.map((unit) => labels[unit]))];
  const place = new Map(former.map((label, group) => [label, group]));
  return { labels: Int32Array.from(labels, (label) => place.get(label)!), former };
}

export function membersOf(labels: ArrayLike<number>): number[][] {
  const members: number[][] = [];
  for (let unit = 0; unit < labels.length; unit++) (members[labels[unit]] ??= []).push(unit);
  return members;
}

export interface KnownGroups {
  readonly labels: Int32Array;
  /** Each group as the data spell it. */
  readonly names: readonly string[];
  /** Whether the groups come in the sorted order of their column. */
  readonly inOrder: boolean;
}

export function knownGroups(data: Frame, unit: Factor): KnownGroups | undefined {
  if (!data.has('group')) return undefined;
  const group = data.factor('group');
  const { labels, former } = relabel(perUnit(unit, group.codes, group.name), unitOrder(unit));
  return { labels, names: former.map((code) => group.display(code)), inOrder: former.every((code, j) => code === j) };
}

export const memberList = (unit: Factor, members: readonly number[], most = 8): string =>
  listed(
    members.map((code) => unit.display(code)),
    most,
  );

/** "3 groups of 12, 8 and 4 units". */
export const describeSizes = (sizes: readonly number[]): string =>
  sizes.length > 6
    ? `${sizes.length} groups`
    : `${sizes.length} groups of ${listed(sizes.map(String), 6)} unit${sizes.at(-1) === 1 && sizes[0] === 1 ? '' : 's'}`;

export const membershipColumn = (name: string, label: string, unit: Factor, labels: Int32Array): SavedColumn => ({
  name,
  label,
  units: unit.labels,
  values: Array.from(labels, (group) => group + 1),
});

export const membershipSweep = (title: string, axis: string, variants: readonly Variant[]): Sweep => ({
  title,
  axis,
  variants,
  track: { groups: 'membership', field: 'group' },
});
