import type { Column } from '../panel/table';

/** Names that tell the columns apart: a blank one becomes "column 3", and a repeat "income (2)". */
export function uniqueNames(names: readonly string[]): string[] {
  const written = new Set(names);
  const used = new Set<string>();
  const nextCopy = new Map<string, number>();
  return names.map((given, place) => {
    const base = given || `column ${place + 1}`;
    let name = base;
    while (used.has(name) || (name !== given && written.has(name))) {
      const copy = nextCopy.get(base) ?? 2;
      nextCopy.set(base, copy + 1);
      name = `${base} (${copy})`;
    }
    used.add(name);
    return name;
  });
}

/** `added` after `columns`, renamed where a name is taken. */
export function withDistinctNames(columns: readonly Column[], added: readonly Column[]): Column[] {
  const all = [...columns, ...added];
  const names = uniqueNames(all.map(({ name }) => name));
  return all.map((column, place) => (column.name === names[place] ? column : { ...column, name: names[place] }));
}
