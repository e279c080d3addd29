import { formulaName } from '../../engine/contract/formulas';
import type { ColumnChoice } from '../../engine/contract/spec';
import type { ColumnView } from '../../projects/import/view';
import { service } from '../client/service';
import type { MenuEntry } from '../controls/types';
import { withValue } from '../form/shapes';
import type { ItemOf } from '../shell/workspace.svelte';
import { putStep, panelNames, type StartStep } from './steps/kinds';

export const ROLE_TAGS = {
  unit: 'unit',
  time: 'time',
  cohort: 'first treated',
  treatment: 'treatment',
  outcome: 'outcome',
  cluster: 'cluster',
} as const;

/** Treatment is given one way or the other, so declaring one clears the other. */
export function declare({ id, body }: ItemOf<'data'>, role: string, column: ColumnChoice[string]): Promise<void> {
  const rival = { cohort: 'treatment', treatment: 'cohort' }[role];
  const roles = rival && column ? withValue(body.roles, rival, undefined) : body.roles;
  return service.data.declare({ id, roles: withValue(roles, role, column) });
}

export function columnMenu(item: ItemOf<'data'>, { name, label, type }: ColumnView, start: StartStep): MenuEntry[] {
  const panel = panelNames(item.body.roles);
  const spelled = formulaName(name);
  const derive = (text: string, call: string, possible: boolean): MenuEntry => ({
    label: text,
    disabled: !possible,
    run: () => start({ kind: 'compute', name: `${call}_${name}`, formula: `${call}(${spelled})`, ...panel }),
  });
  const inPanel = Boolean(panel.unit && panel.time);
  const roles = Object.entries(ROLE_TAGS).filter(
    ([role]) => type !== 'text' || !['outcome', 'treatment'].includes(role),
  );
  return [
    { heading: 'Use as' },
    ...roles.map(([role, tag]) => ({
      label: tag[0].toUpperCase() + tag.slice(1),
      hint: item.body.roles[role] === name ? '✓' : undefined,
      run: () => declare(item, role, item.body.roles[role] === name ? undefined : name),
    })),
    { heading: 'New column' },
    derive('Logarithm…', 'log', type === 'number'),
    derive('Lag…', 'lag', inPanel),
    derive('Lead…', 'lead', inPanel),
    derive('Difference…', 'diff', inPanel && type === 'number'),
    {
      label: 'Interaction…',
      run: () =>
        start({
          kind: 'compute',
          name: `${name}_x`,
          formula: type === 'number' ? `${spelled} * ` : `interact(${spelled}, )`,
          ...panel,
        }),
    },
    'separator',
    { label: 'Filter rows…', run: () => start({ kind: 'filter', formula: `not missing(${spelled})`, ...panel }) },
    { label: 'Recode…', run: () => start({ kind: 'recode', column: name, rules: [] }) },
    { label: 'Rename or label…', run: () => start({ kind: 'rename', column: name, name, label }) },
    { label: 'Drop column', run: () => putStep(item, { kind: 'drop', columns: [name] }) },
  ];
}
