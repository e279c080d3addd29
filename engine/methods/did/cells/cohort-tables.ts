import type { Figure } from '../../../contract/figure';
import { intervalMark } from '../../../contract/figures';
import type { TableInfo } from '../../../contract/method';
import type { Notes } from '../../../contract/notes';
import { choice, number, option } from '../../../contract/options';
import type { Row } from '../../../contract/result';
import { counted, listed } from '../../../contract/wording';
import { ascendingSet } from '../../../numerics/vector';
import type { Calendar } from '../../../panel/calendar';
import { aggregateLabels, type Average, type CohortCell } from './averages';

// What the methods that estimate cohort-by-period cells declare, tabulate and plot alike.

export const aggregateOption = option(choice(aggregateLabels), {
  label: 'Overall effect',
  help: 'Which average of the cohort-period effects is the headline. All four are reported.',
  default: 'simple',
});

export const anticipationOption = option(number({ min: 0 }), {
  label: 'Anticipation',
  help: "How long before treatment units may already respond, in the time column's own units.",
  default: 0,
  advanced: true,
});

export const controlLabels = { never: 'Never treated', notYet: 'Not yet treated' } as const;

export const cellFields = { treated: 'Treated', controls: 'Controls' };

export const cohortTableInfo = {
  effect: { title: 'Average effect on the treated', term: 'Effect' },
  event: { title: 'Effects by time since treatment', term: 'Event time', fields: { reference: 'Reference' } },
  cohort: { title: 'Effects by cohort', term: 'Cohort' },
  calendar: { title: 'Effects by period', term: 'Period', secondary: true },
  overall: { title: 'Overall effects', term: 'Average', terms: aggregateLabels, secondary: true },
  groupTime: {
    title: 'Effects by cohort and period',
    term: 'Cohort:period',
    fields: { ...cellFields, reference: 'Reference' },
    secondary: true,
  },
} as const satisfies Record<string, TableInfo>;

export type CohortTable = 'groupTime' | Average['table'];

/** Where a value is reported. */
export interface Slot {
  readonly table: CohortTable;
  readonly term: string;
}

/** One slot for each cell, then for each average. */
export const slotsOf = (
  cells: readonly CohortCell[],
  averages: readonly Average[],
  calendar: Pick<Calendar, 'label'>,
): Slot[] => [
  ...cells.map(({ start, period }): Slot => ({
    table: 'groupTime',
    term: `${calendar.label(start)}:${calendar.label(period)}`,
  })),
  ...averages.map(({ table, key }) => ({
    table,
    term: table === 'cohort' || table === 'calendar' ? calendar.label(key as number) : String(key),
  })),
];

export const overallPlace = (slots: readonly Slot[], aggregate: string): number =>
  slots.findIndex(({ table, term }) => table === 'overall' && term === aggregate);

/** Sorts one row a slot into tables. An average with no estimate is left out; a failed cell keeps its row. */
export function cohortTables(slots: readonly Slot[], rows: readonly Row[]): Record<CohortTable, Row[]> {
  const tables: Record<CohortTable, Row[]> = { overall: [], event: [], cohort: [], calendar: [], groupTime: [] };
  slots.forEach(({ table }, place) => {
    if (table === 'groupTime' || rows[place].estimate !== undefined) tables[table].push(rows[place]);
  });
  return tables;
}

/** One small plot for each cohort; `rows` are the cells' rows. */
export function cohortPanels(
  cells: readonly CohortCell[],
  rows: readonly Row[],
  calendar: Calendar,
  timeName: string,
): Figure[] {
  const periods = ascendingSet(cells.map(({ period }) => period));
  const ticks = periods.map((value) => ({ value, label: calendar.label(value) }));
  return [...new Set(cells.map(({ start }) => start))].map((start) => {
    const side = (after: boolean, name: string): Figure['marks'] => {
      const own = [...cells.keys()].filter(
        (place) =>
          cells[place].start === start && cells[place].period >= start === after && rows[place].estimate !== undefined,
      );
      const style = { name, tone: after ? 'accent' : 'contrast' } as const;
      return own.length
        ? [
            intervalMark(
              own.map((place) => rows[place]),
              own.map((place) => cells[place].period),
              style,
            ),
          ]
        : [];
    };
    return {
      id: `cohort-${calendar.label(start)}`,
      title: `First treated in ${calendar.label(start)}`,
      group: 'Each cohort over time',
      x: { label: timeName, ticks },
      y: { label: 'Effect' },
      marks: [{ kind: 'rule', y: 0 }, ...side(false, 'Before treatment'), ...side(true, 'After treatment')],
    };
  });
}

export function averageFigures(tables: Pick<Record<CohortTable, readonly Row[]>, 'cohort' | 'calendar'>): Figure[] {
  return (['cohort', 'calendar'] as const)
    .filter((table) => tables[table].length > 0)
    .map((table) => ({
      id: `by-${table}`,
      title: cohortTableInfo[table].title,
      group: 'Other averages',
      x: { label: cohortTableInfo[table].term, categories: tables[table].map(({ term }) => term) },
      y: { label: 'Effect' },
      marks: [{ kind: 'rule', y: 0 }, intervalMark(tables[table], [...tables[table].keys()], { tone: 'accent' })],
    }));
}

/** One warning for each cause, naming the cells that it struck. */
export function warnOfFailedCells(
  slots: readonly Slot[],
  failures: readonly (string | undefined)[],
  notes: Notes,
): void {
  for (const cause of new Set(failures)) {
    if (cause === undefined) continue;
    const terms = slots.filter((_, place) => failures[place] === cause).map(({ term }) => term);
    notes.warn(
      `No estimate for ${counted(terms.length, 'cell')} (${listed(terms, 8)}), left out of every average. ${cause}`,
    );
  }
}
