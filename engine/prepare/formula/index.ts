import { InputError } from '../../contract/errors';
import { counted, quoted, suggestion } from '../../contract/wording';
import type { Frame } from '../../panel/frame';
import { type Column, findColumn } from '../../panel/table';
import { functions, synonyms } from './functions';
import { type Expression, parseFormula } from './parse';
import { asColumn, asCondition, type Value } from './values';

// A formula is parsed into a tree and computed a column at a time. No text is ever run as code.

/** These two decide for themselves what a stray word means. */
const READ_STRAYS = ['number', 'since'];

function evaluate(expression: Expression, data: Frame, readsStrays = false): Value {
  if (expression.kind === 'column') {
    if (readsStrays) return findColumn(data.table, expression.name);
    return data.column(expression.name);
  }
  if (expression.kind !== 'call') return expression.value;
  const typed = expression.name.toLowerCase();
  const name = Object.hasOwn(synonyms, typed) ? synonyms[typed] : typed;
  if (!Object.hasOwn(functions, name)) {
    const known = Object.keys(functions).filter((key) => /\w/.test(key));
    throw new InputError(`There is no function ${quoted(expression.name)}. ${suggestion(name, known)}`);
  }
  const {
    takes: [least, most],
    apply,
  } = functions[name];
  const { length } = expression.inputs;
  if (length < least || length > most) {
    const wanted =
      least === most
        ? counted(least, 'input')
        : length < least
          ? `at least ${counted(least, 'input')}`
          : `at most ${counted(most, 'input')}`;
    throw new InputError(`${name}() takes ${wanted}, but has ${length}.`);
  }
  const inputs = expression.inputs.map((input) => evaluate(input, data, READ_STRAYS.includes(name)));
  // A negative constant stays a constant.
  if (name === '-' && inputs.every((input) => typeof input === 'number')) return inputs[0] - inputs[1];
  return apply(inputs, data);
}

/** The formula's value in every row of a whole table. Lags use the unit and time roles of `data`. */
export const evaluateFormula = (formula: string, data: Frame): Column =>
  asColumn(evaluate(parseFormula(formula), data), data.rows);

/** 1 where the formula is true, 0 where it is false, and NaN where a missing value leaves it unknown. */
export const evaluateCondition = (formula: string, data: Frame): Float64Array =>
  asCondition(evaluate(parseFormula(formula), data), data.rows);

export function columnsIn(formula: string): string[] {
  const within = (expression: Expression): string[] =>
    expression.kind === 'column'
      ? [expression.name]
      : expression.kind === 'call'
        ? expression.inputs.flatMap(within)
        : [];
  return [...new Set(within(parseFormula(formula)))];
}
