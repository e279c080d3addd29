import { specParts } from '../../engine/contract/check-spec';
import type { Grid, Variation } from '../../engine/contract/grid';
import type { MethodInfo } from '../../engine/contract/method';
import type { Option } from '../../engine/contract/options';
import type { Role } from '../../engine/contract/roles';
import type { Json } from '../../engine/contract/spec';
import { methodsOf } from '../../projects/present/curve/choices';
import { presetOf } from '../analysis/spec';
import type { Choice } from '../controls/types';

/** Something that a grid can vary, with what the base analysis has for it. */
export interface Axis {
  readonly key: string;
  readonly label: string;
  readonly current: Json;
  readonly advanced: boolean;
  readonly role?: Role;
  readonly option?: Option;
  /** Every value, where there are few enough to tick. */
  readonly choices?: readonly Choice<Json>[];
}

const COMMON_ROLES = ['outcome', 'covariates', 'cluster'];

function choicesOf({ shape, auto }: Option): Axis['choices'] {
  const left = auto === undefined ? [] : [{ value: null, label: auto }];
  if (shape.kind === 'choice') return [...left, ...shape.choices];
  return shape.kind === 'boolean' ? [...left, { value: true, label: 'Yes' }, { value: false, label: 'No' }] : undefined;
}

/** The base method's roles and options, then the options that only other methods of the grid have. */
export function axesOf(grid: Grid, catalogue: readonly MethodInfo[]): Axis[] {
  const { base } = grid;
  const methods = methodsOf(grid, catalogue);
  const [method] = methods;
  const options = new Map<string, Option>();
  for (const [name, option] of methods.flatMap((one) => Object.entries(one.options)))
    if (!options.has(name)) options.set(name, option);
  const given = { ...presetOf(method, base)?.options, ...base.options };
  return [
    ...Object.entries(method.roles).map(([name, role]): Axis => {
      const current = base.columns?.[name] ?? (role.many ? [] : null);
      return { key: `columns.${name}`, label: role.label, role, current, advanced: !COMMON_ROLES.includes(name) };
    }),
    { key: 'sample', label: 'Sample', option: specParts.sample, current: (base.sample ?? {}) as Json, advanced: false },
    { key: 'method', label: 'Method', current: base.method, advanced: false },
    ...[...options].map(([name, option]): Axis => {
      const current = given[name] ?? option.default ?? null;
      const advanced = option.advanced === true || option.when !== undefined;
      return { key: `options.${name}`, label: option.label, option, choices: choicesOf(option), current, advanced };
    }),
    { key: 'seed', label: specParts.seed.label, option: specParts.seed, current: base.seed ?? 1, advanced: true },
  ];
}

/** What ticking an axis starts with. */
export function firstVariation({ role, choices, current }: Axis): Variation {
  if (role?.many) return { subsetsOf: current as readonly string[] };
  return choices?.map(({ value }) => value) ?? [current];
}
