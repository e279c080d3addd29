import type { Result } from '../../engine';

/** Every number of a result, keyed by position so that renamed terms still line up. */
function numbersOf({ tables, scalars }: Result) {
  const cells = Object.entries({ ...tables, scalars: [scalars] }).flatMap(([table, rows = []]) =>
    rows.flatMap((row, place) =>
      Object.entries(row).map(([field, value]) => ({ key: `${table}[${place}].${field}`, table, field, value })),
    ),
  );
  return cells.filter((cell): cell is typeof cell & { value: number } => typeof cell.value === 'number');
}

interface Comparison {
  tolerance?: number;
  fields?: string[];
  /** A number may also be multiplied by any one of these. */
  factors?: number[];
}

/** The first few places where two results differ. */
export function differences(
  before: Result,
  after: Result,
  { tolerance = 1e-7, fields, factors = [] }: Comparison = {},
) {
  const [first, second] = [before, after].map((result) =>
    numbersOf(result).filter(({ field }) => !fields || fields.includes(field)),
  );
  const secondAt = new Map(second.map(({ key, value }) => [key, value]));
  const found = first
    .filter(({ key, value }) =>
      [1, ...factors].every(
        (factor) => !(Math.abs(secondAt.get(key)! / factor - value) <= tolerance * Math.max(1, Math.abs(value))),
      ),
    )
    .map(({ key, value }) => `${key}: ${value} became ${secondAt.get(key)}`);
  if (first.length !== second.length) found.unshift(`${first.length} numbers became ${second.length}`);
  return found.slice(0, 5);
}
