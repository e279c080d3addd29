import type { ChoiceLine } from '../../projects/present/curve/choices';
import { type CurvePoint, isOn } from '../../projects/present/curve/curve';

/** The specifications within a brushed run of ranks that also have every chosen line. */
export interface Selection {
  readonly ranks?: readonly [first: number, last: number];
  readonly lines: readonly number[];
}

export const isSelected =
  ({ ranks = [0, Infinity], lines: chosen }: Selection, lines: readonly ChoiceLine[]) =>
  (point: CurvePoint, rank: number): boolean =>
    rank >= ranks[0] && rank <= ranks[1] && chosen.every((place) => !lines[place] || isOn(lines[place], point));
