import { plainNumber } from '../panel/coerce';
import { factorOf } from '../panel/factor';
import { type Column, type Table, textKey } from '../panel/table';
import { groupsOf } from './groups';
import type { StepOf } from './step';

const MOST_CANDIDATES = 12;
const MOST_KEYS = 3;

const candidates = ({ columns }: Table): Column[] =>
  columns
    .filter((column) => column.kind === 'text' || !column.values.some((value) => Math.abs(value % 1) > 0))
    .slice(0, MOST_CANDIDATES);

function spellingsOf(column: Column): Set<string> {
  const { labels, display } = factorOf(column);
  const plainest = (text: string): string =>
    text.length < 16 && !Number.isNaN(plainNumber(text)) ? String(Number(text)) : textKey(text);
  return new Set(labels.flatMap((label, code) => [plainest(label), plainest(display(code))]));
}

/** The pairs of columns that share most values, or a name, until they tell the other table's rows apart. */
export function likelyKeys(table: Table, other: Table): StepOf<'join'>['on'] {
  const own = candidates(table).map((column) => ({ column, spellings: spellingsOf(column) }));
  const pairs = candidates(other).flatMap((there) => {
    const theirs = [...spellingsOf(there)];
    return own.map(({ column: here, spellings }) => {
      const share = theirs.filter((text) => spellings.has(text)).length / theirs.length;
      const named = textKey(here.name) === textKey(there.name);
      return { here, there, merit: share > 0 ? share + Number(named) + Number(there === other.columns[0]) / 2 : 0 };
    });
  });
  const chosen: typeof pairs = [];
  for (const pair of pairs.filter(({ merit }) => merit >= 0.5).sort((a, b) => b.merit - a.merit)) {
    if (chosen.some(({ here, there }) => here === pair.here || there === pair.there)) continue;
    chosen.push(pair);
    if (
      chosen.length === MOST_KEYS ||
      groupsOf(
        chosen.map(({ there }) => there),
        other.rows,
        true,
      ).count === other.rows
    )
      break;
  }
  return chosen.map(({ here, there }) => ({ here: here.name, there: there.name }));
}
