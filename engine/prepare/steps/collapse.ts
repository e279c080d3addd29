import { InputError } from '../../contract/errors';
import { counted, listed, quoted } from '../../contract/wording';
import { isTimeFormat } from '../../panel/dates';
import { Frame } from '../../panel/frame';
import { type Column, findColumn, numberColumn, type Table, takeFromColumn } from '../../panel/table';
import { groupsOf, isConstantIn, summarise } from '../groups';
import { withDistinctNames } from '../names';
import type { Changed, StepOf } from '../step';

/** One row for each combination of `by`: means of the numbers, the sum of any weights, and the count of rows. */
export function collapse(table: Table, step: StepOf<'collapse'>): Changed {
  const data = new Frame(table, { weights: step.weights });
  const groups = groupsOf(
    step.by.map((name) => data.column(name)),
    table.rows,
  );
  if (groups.count === 0)
    throw new InputError(
      `Every row has a missing value in ${listed(step.by.map(quoted), 5, 'or')}. Choose other columns.`,
    );
  const weights = data.weights();
  const weightColumn = step.weights && findColumn(table, step.weights);
  const reduce = (column: Column): Column | undefined => {
    if (column.kind === 'number' && (column.strays?.length || column.doubt)) return undefined;
    if (column === weightColumn)
      return summarise({ ...numberColumn(column.name, weights!), label: column.label }, groups, 'sum');
    if (isConstantIn(column, groups)) return takeFromColumn(column, groups.firstRows);
    return column.kind === 'text' || isTimeFormat(column.format)
      ? undefined
      : summarise(column, groups, 'mean', weights);
  };
  const reduced = table.columns.map(reduce);
  const counts = {
    ...summarise(numberColumn('n', new Float64Array(table.rows)), groups, 'count'),
    label: 'Rows collapsed',
  };
  const lost = table.columns.filter((_, place) => !reduced[place]).map(({ name }) => quoted(name));
  const keyless = groups.codes.filter((code) => code < 0).length;
  return {
    table: {
      rows: groups.count,
      columns: withDistinctNames(
        reduced.filter((column) => column !== undefined),
        [counts],
      ),
    },
    notes: [`${counted(table.rows - keyless, 'row')} became ${counted(groups.count, 'row')}.`],
    warnings: [
      ...(keyless
        ? [`Dropped ${counted(keyless, 'row')} with a missing value in ${listed(step.by.map(quoted), 5, 'or')}.`]
        : []),
      ...(lost.length ? [`Left out ${listed(lost)}: text, dates and numbers with stray words have no mean.`] : []),
    ],
  };
}
