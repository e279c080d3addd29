import { numbersFromText, plainNumber } from '../../engine/panel/coerce';
import { type Column, takeFromColumn, textColumn, textKey } from '../../engine/panel/table';
import { asText } from '../../engine/prepare/formula/values';
import { isMissingNumber } from './grid/cells';
import type { ImportOptions } from './options';

function withoutMarkers(column: Column, markers: readonly string[]): Column {
  if (column.kind === 'number') {
    const codes = markers.map(plainNumber);
    return column.format
      ? column
      : { ...column, values: column.values.map((value) => (codes.includes(value) ? NaN : value)) };
  }
  const keys = markers.map((marker) => textKey(marker));
  const kept = textColumn(
    column.name,
    column.levels.map((text) => (keys.includes(textKey(text)) ? null : text)),
  );
  return { ...column, ...takeFromColumn(kept, column.codes) } as Column;
}

/** Applies the user's types and missing markers to a column of a file that states its own. */
export function adjustColumn(given: Column, { types = {}, missing, dateOrder }: ImportOptions): Column {
  const column = missing?.length ? withoutMarkers(given, missing) : given;
  const type = Object.hasOwn(types, column.name) ? types[column.name] : undefined;
  if (type === 'text') return { ...asText(column, 0), label: column.label };
  return type && column.kind === 'text' ? numbersFromText(column, isMissingNumber, dateOrder) : column;
}
