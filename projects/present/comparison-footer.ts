import { numberAt, type Result } from '../../engine/contract/result';
import type { Columns } from './comparison';
import { type Entry, footerChoices, type FooterRow } from './layout';
import { formatFixed, formatP } from './numbers';
import { scalarCell } from './result-tables';
import { numberCell, type TableCell, textCell } from './table';

type Finished = Entry & { readonly result: Result };
type Line = readonly [label: string, cell: (entry: Finished) => TableCell | undefined];

const FIT_SCALARS = { r2: 'R²', rSquared: 'R²', withinR2: 'Within R²', r2Within: 'Within R²' };

export const roleColumns = ({ spec }: Pick<Entry, 'spec'>, role: string): string[] =>
  [spec.columns?.[role] ?? []].flat().filter(Boolean);

export const columnLabel = ({ result }: Pick<Entry, 'result'>, name: string): string =>
  result && Object.hasOwn(result.columnLabels, name) ? result.columnLabels[name] : name;

const yesNo = (holds: boolean): TableCell => textCell(holds ? 'Yes' : 'No');

function fixedEffectLines(finished: readonly Finished[]): Line[] {
  const labels = new Map(
    finished.flatMap((entry) => (entry.result.fixedEffects ?? []).map((name) => [name, columnLabel(entry, name)])),
  );
  // An estimator that has no notion of fixed effects gets a blank, since "No" would mislead.
  const takesThem = ({ result, method }: Finished): boolean => !!result.fixedEffects || method.family === 'regression';
  return [...labels].map(([name, label]) => [
    `${label} fixed effects`,
    (entry) => (takesThem(entry) ? yesNo(entry.result.fixedEffects?.includes(name) ?? false) : undefined),
  ]);
}

/** Covariates whose coefficients are all on show need no row of their own. */
function controlLines(finished: readonly Finished[], shown: ReadonlySet<string>): Line[] {
  const hasUnshown = (entry: Finished): boolean => {
    const coefficients = (entry.result.tables.coefficients ?? []).map(({ term }) => term);
    const unshown = coefficients.filter((term) => term !== '(Intercept)' && !shown.has(`coefficients/${term}`));
    return roleColumns(entry, 'covariates').length > 0 && (coefficients.length === 0 || unshown.length > 0);
  };
  return finished.some(hasUnshown) ? [[footerChoices.controls, (entry) => yesNo(hasUnshown(entry))]] : [];
}

function pretestCell({ result }: Finished): TableCell | undefined {
  const test = result.tables.tests?.find(({ term }) => term.toLowerCase() === 'pretrend');
  const p = numberAt(test, 'p');
  return p === undefined ? undefined : numberCell(formatP(p), p);
}

function linesOf(kind: FooterRow, finished: readonly Finished[], shown: ReadonlySet<string>): Line[] {
  const label = footerChoices[kind];
  switch (kind) {
    case 'outcome':
      return [[label, (entry) => textCell(columnLabel(entry, roleColumns(entry, 'outcome')[0] ?? ''))]];
    case 'method':
      return [[label, ({ method }) => textCell(method.title)]];
    case 'fixedEffects':
      return fixedEffectLines(finished);
    case 'controls':
      return controlLines(finished, shown);
    case 'pretest':
      return [[label, pretestCell]];
    case 'fit':
      return [...new Set(Object.values(FIT_SCALARS))].map((name) => [
        name,
        ({ result: { scalars } }) => {
          const value = Object.entries(FIT_SCALARS).flatMap(([key, of]) => (of === name && scalars[key]) || [])[0];
          return typeof value === 'number' ? numberCell(formatFixed(value, 3), value) : undefined;
        },
      ]);
    default:
      return [[label, ({ result }) => ({ ...scalarCell(kind, result.scalars[kind]), centred: true })]];
  }
}

/** The rows under the estimates. A row that is empty in every column is left out. */
export function footerRows(columns: Columns, chosen: readonly FooterRow[], shown: ReadonlySet<string>): TableCell[][] {
  const isFinished = (entry: Entry | undefined): entry is Finished => entry?.result !== undefined;
  const kinds = (Object.keys(footerChoices) as FooterRow[]).filter((kind) => chosen.includes(kind));
  return kinds
    .flatMap((kind) => linesOf(kind, columns.filter(isFinished), shown))
    .map(([label, cellOf]) => [
      textCell(label),
      ...columns.map((entry) => (isFinished(entry) && cellOf(entry)) || textCell('')),
    ])
    .filter((cells) => cells.slice(1).some(({ text }) => text));
}
