import { InputError } from '../../contract/errors';
import type { Spec } from '../../contract/spec';
import { listed, quoted } from '../../contract/wording';
import type { Random } from '../../numerics/random';
import { type Factor, factorOf } from '../../panel/factor';
import { findUnits } from '../../panel/sample';
import { findColumn, type NumberColumn, type Table, withColumn } from '../../panel/table';

const TREATMENT_ROLES = ['treatment', 'cohort', 'group'];

const namesIn = (specs: readonly Spec[], roles: readonly string[]): string[] => [
  ...new Set(specs.flatMap(({ columns = {} }) => roles.flatMap((role) => columns[role] || []))),
];

/**
 * Each group's value of `column` in each period, carried through the periods in which the group is not seen.
 * Undefined when a group has two values in one period.
 */
function histories(group: Factor, time: Factor, { values }: NumberColumn, fixed: boolean): Float64Array | undefined {
  const periods = time.count;
  const paths = new Float64Array(group.count * periods).fill(NaN);
  for (let row = 0; row < values.length; row++) {
    // An empty cohort means never treated, and so is a value like any other.
    const value = fixed && Number.isNaN(values[row]) ? Infinity : values[row];
    if (group.codes[row] < 0 || time.codes[row] < 0 || Number.isNaN(value)) continue;
    const cell = group.codes[row] * periods + time.codes[row];
    if (!Number.isNaN(paths[cell]) && paths[cell] !== value) return undefined;
    paths[cell] = value;
  }
  for (let code = 0; code < group.count; code++) {
    const path = paths.subarray(code * periods, (code + 1) * periods);
    let last = path.find((value) => !Number.isNaN(value)) ?? NaN;
    path.forEach((value, period) => (last = path[period] = Number.isNaN(value) ? last : value));
  }
  return paths;
}

export interface Reassigner {
  readonly by: string;
  /** The table, and the change to each specification, under one random swap of treatment histories. */
  draw(random: Random): { table: Table; adapt(spec: Spec): Spec };
}

/** Swaps whole treatment histories among the coarsest groups, clusters or else units, that each have a single one. */
export function reassigner(specs: readonly Spec[], table: Table): Reassigner {
  const treatments = namesIn(
    specs.filter(({ assignment }) => !assignment),
    TREATMENT_ROLES,
  ).map((name) => findColumn(table, name) as NumberColumn);
  const assigned = specs.some(({ assignment }) => assignment);
  const [times, units] = [namesIn(specs, ['time']), namesIn(specs, ['unit'])];
  if (treatments.length === 0 && !assigned)
    throw new InputError('The joint test reassigns a treatment, and these specifications have none.');
  if (times.length !== 1 || (assigned && units.length !== 1))
    throw new InputError('The joint test needs the same time and unit columns in every specification.');
  const time = factorOf(findColumn(table, times[0]));
  const cohorts = namesIn(specs, ['cohort']);
  const candidates = [...(assigned ? [] : namesIn(specs, ['cluster'])), ...units].map((name) =>
    factorOf(findColumn(table, name)),
  );

  for (const group of candidates.sort((a, b) => a.count - b.count)) {
    const paths = treatments.map((column) => histories(group, time, column, cohorts.includes(column.name)));
    if (paths.includes(undefined)) continue;
    return {
      by: group.name,
      draw(random) {
        const donorOf = random.sample(group.count);
        const swapped = treatments.map((column, place) => ({
          ...column,
          values: column.values.map((value, row) =>
            group.codes[row] < 0 || time.codes[row] < 0
              ? value
              : paths[place]![donorOf[group.codes[row]] * time.count + time.codes[row]],
          ),
        }));
        const adapt = ({ assignment, ...spec }: Spec): Spec => {
          if (!assignment) return spec;
          const treated = findUnits(group, assignment.units);
          return {
            ...spec,
            assignment: { ...assignment, units: group.labels.filter((_, code) => treated.includes(donorOf[code])) },
          };
        };
        return { table: swapped.reduce(withColumn, table), adapt };
      },
    };
  }
  throw new InputError(
    `The joint test swaps treatment histories among units or clusters, but ${listed(treatments.map(({ name }) => quoted(name)))} ` +
      'is not set at either level. Choose the unit, or the cluster at which treatment is assigned.',
  );
}
