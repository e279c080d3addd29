import { tabulate } from '../../../engine/numerics/vector';
import type { NumberColumn } from '../../../engine/panel/table';
import type { SourceColumn } from '../report';
import { listedStrings } from './strings';

/** 64-bit integers as numbers; or as text if a double would change one, so that long ids stay apart. */
export function integerColumn(
  heading: Pick<NumberColumn, 'name' | 'label'>,
  integers: readonly (bigint | null)[],
): SourceColumn {
  const values = tabulate(integers.length, (row) => Number(integers[row] ?? NaN));
  const exact = values.every((value, row) => !(Math.abs(value) >= 2 ** 53) || BigInt(value) === integers[row]);
  if (exact) return { column: { kind: 'number', ...heading, values } };
  return listedStrings(
    heading,
    integers.map((value) => value?.toString() ?? null),
  );
}
