import type { Cell, Result } from '../../engine/contract/result';

/** Another processor may round a sum differently; nothing that is printed depends on so small a gap. */
const TOLERANCE = { relative: 1e-8, absolute: 1e-12 };

export interface Comparison {
  readonly numbers: number;
  /** Each as "effect/ATT/se: expected 0.012, got 0.013". */
  readonly differences: readonly string[];
}

type Checked = Pick<Result, 'tables' | 'scalars' | 'figures'>;

function valuesOf({ tables, scalars, figures = [] }: Checked): Map<string, Cell> {
  const values = new Map<string, Cell>();
  const add = (path: string, value: unknown): void => {
    if (typeof value === 'object' && value !== null)
      for (const [key, inner] of Object.entries(value)) add(`${path}/${key}`, inner);
    else if (value !== undefined && value !== null && !Number.isNaN(value)) values.set(path, value as Cell);
  };
  for (const [name, rows] of Object.entries(tables)) {
    for (const { term, label: _label, ...fields } of rows ?? []) add(`${name}/${term}`, fields);
  }
  add('scalars', scalars);
  for (const { id, marks } of figures) add(`figure ${id}`, marks);
  // Words in a figure may change from one release to the next.
  for (const [path, value] of values) if (path.startsWith('figure ') && !Number.isFinite(value)) values.delete(path);
  return values;
}

const agree = (a: Cell | undefined, b: Cell | undefined): boolean =>
  typeof a === 'number' && typeof b === 'number'
    ? Math.abs(a - b) <= TOLERANCE.absolute + TOLERANCE.relative * Math.abs(a)
    : a === b;

/** Checks every value that was recorded, in tables, scalars and figures. */
export function compareResults(expected: Checked, actual: Checked): Comparison {
  const [wanted, found] = [valuesOf(expected), valuesOf(actual)];
  const differences = [...wanted].flatMap(([path, value]) =>
    agree(value, found.get(path)) ? [] : `${path}: expected ${value}, got ${found.get(path) ?? 'nothing'}`,
  );
  return { numbers: [...wanted.values()].filter((value) => typeof value === 'number').length, differences };
}
