import type { DateOrder, OrderVerdict } from '../../../engine/panel/time-text';
import type { DecimalMark, ImportOptions } from '../options';
import type { MarkEvidence } from './numbers';

// A column settles its own spelling where it can. Where it cannot, the rest of the file may; or else we ask.

export interface Choice<T> {
  readonly value: T;
  /** A cell that the other choice would read differently, when nothing decides between them. */
  readonly openIn?: string;
}

export function chooseMark(
  file: readonly MarkEvidence[],
  { decimal, thousands, delimiter }: ImportOptions,
): (column: MarkEvidence) => Choice<DecimalMark> {
  const given = decimal ?? (thousands === ',' ? '.' : thousands === '.' ? ',' : undefined);
  const [points, commas] = (['.', ','] as const).map((mark) => file.reduce((total, column) => total + column[mark], 0));
  return (column) => {
    if (given) return { value: given };
    // One slip of the finger must not turn a column of 1.234s into thousands.
    const outweighs = (count: number, other: number): boolean =>
      count > 4 * other && (count >= 3 || column.unsure <= 20 * count);
    if (outweighs(column['.'], column[','])) return { value: '.' };
    if (outweighs(column[','], column['.'])) return { value: ',' };
    if (column.unsure === 0) return { value: column[','] > column['.'] ? ',' : '.' };
    if (outweighs(points, commas)) return { value: '.' };
    if (outweighs(commas, points)) return { value: ',' };
    const written = column.example!.includes(',') ? ',' : '.';
    if (written === '.' && delimiter !== ';' && (commas < 3 || points >= commas)) return { value: '.' };
    return { value: delimiter === ';' ? written : '.', openIn: column.example };
  };
}

export function chooseDateOrder(
  file: readonly OrderVerdict[],
  { dateOrder }: ImportOptions,
): (column: OrderVerdict) => Choice<DateOrder> | undefined {
  const shown = [...new Set(file.filter(({ basis }) => basis === 'shown').map(({ order }) => order))];
  return ({ order, basis, example }) => {
    if (basis === 'moot') return undefined;
    if (dateOrder || basis === 'shown') return { value: dateOrder ?? order };
    return shown.length === 1 ? { value: shown[0] } : { value: order, openIn: example };
  };
}
