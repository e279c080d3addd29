import type { Result } from '../../engine/contract/result';

/** Another processor may round a sum differently; nothing that is printed depends on so small a gap. */
const TOLERANCE = { relative: 1e-8, absolute: 1e-12 };

export interface Comparison {
  readonly numbers: number;
  /** Each as "effect/ATT/se: expected 0.012, got 0.013". */
  readonly differences: readonly string[];
}

/** Every number by its path, which names an entry of a list by its term or id. Words may change between releases. */
function numbersIn(value: unknown, path = '', found = new Map<string, number>()): Map<string, number> {
  if (Number.isFinite(value)) return found.set(path, value as number);
  if (value === 'Inf' || value === '-Inf') return found.set(path, value === 'Inf' ? Infinity : -Infinity);
  if (typeof value !== 'object' || value === null) return found;
  const taken = new Set<string>();
  for (const [key, inner] of Object.entries(value)) {
    const { term, id } = Object(inner) as { term?: string; id?: string };
    const name = (Array.isArray(value) && (term ?? id)) || key;
    numbersIn(inner, `${path && `${path}/`}${taken.has(name) ? `${name} (${key})` : name}`, found);
    taken.add(name);
  }
  return found;
}

const agree = (a: number, b = NaN): boolean =>
  Number.isFinite(a) ? Math.abs(a - b) <= TOLERANCE.absolute + TOLERANCE.relative * Math.abs(a) : a === b;

/** Checks every number that was recorded. */
export function compareNumbers(expected: unknown, actual: unknown): Comparison {
  const [wanted, found] = [numbersIn(expected), numbersIn(actual)];
  const differences = [...wanted].flatMap(([path, value]) =>
    agree(value, found.get(path)) ? [] : `${path}: expected ${value}, got ${found.get(path) ?? 'nothing'}`,
  );
  return { numbers: wanted.size, differences };
}

type Checked = Pick<Result, 'tables' | 'scalars' | 'figures'>;

/** The parts of a result that are checked, tables first. */
export const checkedParts = ({ tables, scalars, figures }: Checked): object => ({ ...tables, scalars, figures });

export const compareResults = (expected: Checked, actual: Checked): Comparison =>
  compareNumbers(checkedParts(expected), checkedParts(actual));
