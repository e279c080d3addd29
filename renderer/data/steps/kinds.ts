import type { ColumnChoice } from '../../../engine/contract/spec';
import { listed } from '../../../engine/contract/wording';
import type { Step } from '../../../engine/prepare';
import type { StepOf } from '../../../engine/prepare/step';
import { service } from '../../client/service';
import type { Choice } from '../../controls/types';
import type { ItemOf } from '../../shell/workspace.svelte';

/** Opens a step's dialog; with `place`, to change the step that is there. */
export type StartStep = (step: Step, place?: number) => void;

export type Outline = Awaited<ReturnType<typeof service.data.outline>> & { readonly table: string };

export const loadOutline = async (table: string): Promise<Outline> => ({
  table,
  ...(await service.data.outline({ table })),
});

export const panelNames = ({ unit, time }: ColumnChoice): { unit?: string; time?: string } => ({
  unit: unit as string | undefined,
  time: time as string | undefined,
});

interface StepKind<Kind extends Step['kind']> {
  readonly title: string;
  readonly about: string;
  /** Absent for a step that is not added from the menu. */
  blank?(panel: ReturnType<typeof panelNames>): Omit<StepOf<Kind>, 'kind'>;
  isComplete(step: StepOf<Kind>): unknown;
  describe(step: StepOf<Kind>): string;
}

export const stepKinds: { readonly [Kind in Step['kind']]: StepKind<Kind> } = {
  filter: {
    title: 'Filter rows',
    about: 'Keeps the rows where a condition is true.',
    blank: (panel) => ({ formula: '', ...panel }),
    isComplete: ({ formula }) => formula.trim(),
    describe: ({ formula }) => `Keep where ${formula}`,
  },
  compute: {
    title: 'Compute a column',
    about: 'Adds a column from a formula. Lags follow the calendar within each unit.',
    blank: (panel) => ({ name: 'new', formula: '', ...panel }),
    isComplete: ({ name, formula }) => name.trim() && formula.trim(),
    describe: ({ name, formula }) => `${name} = ${formula}`,
  },
  recode: {
    title: 'Recode values',
    about: 'Replaces values, or ranges such as 1..5. The first rule that fits is used.',
    blank: () => ({ column: '', rules: [] }),
    isComplete: ({ column }) => column,
    describe: ({ column, into }) => `Recode ${column}${into ? ` into ${into}` : ''}`,
  },
  treatment: {
    title: 'Treatment from a date',
    about: 'Adds a 0/1 column that is 1 from each start date on. A row with no start is never treated.',
    blank: ({ time = '' }) => ({ name: 'treated', start: '', time }),
    isComplete: ({ name, start, time }) => name.trim() && start && time,
    describe: ({ name, start }) => `${name} = 1 from ${start}`,
  },
  reshape: {
    title: 'Reshape to long',
    about: 'Turns a column for each period into a row for each, as World Bank and Eurostat downloads need.',
    blank: () => ({ timeName: 'year', valueName: 'value' }),
    isComplete: ({ timeName, valueName }) => timeName.trim() && valueName.trim(),
    describe: ({ timeName }) => `Reshape to long, by ${timeName}`,
  },
  join: {
    title: 'Join another table',
    about: 'Adds the columns of a table with one row for each key, such as adoption dates.',
    blank: ({ unit = '' }) => ({ table: '', source: '', on: [{ here: unit, there: '' }] }),
    isComplete: ({ table, on }) => table && on.every(({ here, there }) => here && there),
    describe: ({ source, on }) => `Join ${source} on ${listed(on.map(({ here }) => here))}`,
  },
  collapse: {
    title: 'Collapse to means',
    about: 'Leaves one row for each unit and period, with the means of the numbers and the count of rows in "n".',
    blank: ({ unit, time }) => ({ by: [unit, time].filter((name) => name !== undefined) }),
    isComplete: ({ by }) => by.length,
    describe: ({ by }) => `Collapse by ${listed(by)}`,
  },
  balance: {
    title: 'Balance the panel',
    about: 'Leaves every unit with a row in every period.',
    blank: ({ unit = '', time = '' }) => ({ unit, time, how: 'dropUnits' }),
    isComplete: ({ unit, time }) => unit && time,
    describe: ({ how }) =>
      `Balance by ${{ dropUnits: 'dropping units', dropPeriods: 'dropping periods', fill: 'adding rows' }[how]}`,
  },
  distinct: {
    title: 'Remove exact copies',
    about: 'Keeps the first of rows that agree in every column.',
    blank: () => ({}),
    isComplete: () => true,
    describe: () => 'Remove exact copies',
  },
  rename: {
    title: 'Rename or label',
    about: 'A label stands for the column in plots and tables.',
    blank: () => ({ column: '', name: '' }),
    isComplete: ({ column, name }) => column && name.trim(),
    describe: ({ column, name }) => (column === name ? `Label ${name}` : `Rename ${column} to ${name}`),
  },
  drop: {
    title: 'Drop columns',
    about: 'The imported data keep them, so removing this step brings them back.',
    blank: () => ({ columns: [] }),
    isComplete: ({ columns }) => columns.length,
    describe: ({ columns }) => `Drop ${listed(columns, 3)}`,
  },
  saved: {
    title: 'Saved columns',
    about: 'Values that an analysis estimated.',
    isComplete: () => true,
    describe: ({ source }) => `Columns from ${source}`,
  },
};

export const kindOf = ({ kind }: Step): StepKind<Step['kind']> => stepKinds[kind] as StepKind<Step['kind']>;

export const newStep = (kind: Step['kind'], roles: ColumnChoice): Step =>
  ({ kind, ...stepKinds[kind].blank!(panelNames(roles)) }) as Step;

/** Puts `step` at `place`, by default after the last; without a step, removes the one there. */
export function putStep(
  { id, body: { steps = [] } }: ItemOf<'data'>,
  step: Step | undefined,
  place = steps.length,
): Promise<void> {
  const label = `${step ? '' : 'removing '}the step “${kindOf(step ?? steps[place]).title}”`;
  return service.data.setSteps({
    id,
    steps: [...steps.slice(0, place), ...(step ? [step] : []), ...steps.slice(place + 1)],
    label,
  });
}

export const choicesOf = (outline: Outline | undefined): Choice[] =>
  (outline?.columns ?? []).map(({ name, label }) => ({ value: name, label: name, detail: label }));
