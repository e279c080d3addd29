import type { NumberColumn } from './table';

/** Maps a time column onto a numeric axis on which one step is one period of the calendar. */
export interface Calendar {
  /** The position of a value of `column`: the time column itself, or a cohort column read against it. */
  position(value: number, column: NumberColumn): number;
  label(position: number): string;
  /** The position of a typed period; NaN when it is not one. */
  parse(text: string): number;
}

const plainNumbers: Calendar = {
  position: (value) => value,
  label: String,
  parse: (text) => (text.trim() === '' ? NaN : Number(text)),
};

export function calendarOf(_time: NumberColumn): Calendar {
  return plainNumbers;
}
