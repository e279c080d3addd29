import { InputError } from '../../contract/errors';
import type { OptionValues } from '../../contract/options';
import type { Row } from '../../contract/result';
import { counted, quoted, suggestion } from '../../contract/wording';
import { matrix, transpose } from '../../numerics/matrix';
import { qr } from '../../numerics/qr';
import type { testsOption } from './declarations';
import type { Hypothesis } from './reporter';

type Requested = NonNullable<OptionValues<{ tests: typeof testsOption }>['tests']>;

/** The terms that have a coefficient, and all that were asked for. */
export interface Terms {
  readonly kept: readonly string[];
  readonly asked: readonly string[];
}

/** The place of a term that `user`, such as 'The option "focus"', names. */
export function placeOfTerm(term: string, { kept, asked }: Terms, user: string): number {
  if (kept.includes(term)) return kept.indexOf(term);
  throw new InputError(
    asked.includes(term)
      ? `${user} names ${quoted(term)}, which was dropped from the model as collinear. Name another term.`
      : `${user} names ${quoted(term)}, which is not a term of the model. ${suggestion(term, kept)}`,
  );
}

/** The user's joint tests. `reserved` are the names of the method's own. */
export function readHypotheses(
  requested: Requested = [],
  terms: Terms,
  reserved: readonly string[] = [],
): Hypothesis[] {
  const taken = new Set(reserved);
  return requested.map(({ name, terms: zeros, rows, rhs }) => {
    const user = `The test ${quoted(name)}`;
    if (taken.has(name) || name.endsWith(':standard') || !name.trim())
      throw new InputError(`${user} needs a name of its own. Rename it.`);
    taken.add(name);
    if (!zeros === !rows) throw new InputError(`${user} needs either "terms" or "rows", and not both.`);
    const restrictions = rows ?? zeros!.map((term) => ({ [term]: 1 }));
    const contrasts = matrix(restrictions.length, terms.kept.length);
    restrictions.forEach((restriction, i) => {
      for (const [term, multiplier] of Object.entries(restriction))
        contrasts.data[i * contrasts.cols + placeOfTerm(term, terms, user)] = multiplier;
    });
    if (qr(transpose(contrasts)).dropped.length > 0) {
      throw new InputError(
        `${user} has dependent rows: one restriction is empty or follows from the others. Remove it.`,
      );
    }
    if (rhs && rhs.length > 1 && rhs.length !== contrasts.rows) {
      throw new InputError(
        `${user} has ${counted(contrasts.rows, 'restriction')} but ${counted(rhs.length, 'value')} in "rhs". Give one for each.`,
      );
    }
    return { name, contrasts, values: rhs?.length === 1 ? restrictions.map(() => rhs[0]) : rhs };
  });
}

/** Gives each `NAME:standard` row a label that a reader can follow. */
export const labelStandardTests = (rows: readonly Row[], titles: Readonly<Record<string, string>> = {}): Row[] =>
  rows.map((row) => {
    const name = row.term.replace(/:standard$/, '');
    const title = Object.hasOwn(titles, name) ? titles[name] : name;
    return { ...row, label: name === row.term ? title : `${title}, conventional (CR1)` };
  });
