import Columns from '@lucide/svelte/icons/columns-3';
import Copy from '@lucide/svelte/icons/copy';
import Gauge from '@lucide/svelte/icons/gauge';
import Grid from '@lucide/svelte/icons/grid-3x3';
import type { MethodInfo } from '../../engine/contract/method';
import type { Icon } from '../controls/types';
import { hasDashboard, openDashboard } from '../sensitivity/open';
import { duplicate } from '../shell/item-actions';
import { type ItemOf, workspace } from '../shell/workspace.svelte';

export interface AnalysisAction {
  readonly label: string;
  readonly icon: Icon;
  readonly applies?: (method: MethodInfo) => boolean;
  run(analysis: ItemOf<'analysis'>): unknown;
}

const MOST_COMPARED_AT_FIRST = 6;

function compare({ id, folder, body }: ItemOf<'analysis'>): void {
  const peers = workspace
    .ofKind('analysis')
    .filter((other) => other.folder === folder && other.body.data === body.data);
  const ids = peers.length > MOST_COMPARED_AT_FIRST ? [id] : peers.map((peer) => peer.id);
  workspace.show('compare', { ids }, ids);
}

/** The buttons in an analysis's header: what one click makes of it. */
export const analysisActions: readonly AnalysisAction[] = [
  { label: 'Sensitivity', icon: Gauge, applies: hasDashboard, run: openDashboard },
  {
    label: 'Grid',
    icon: Grid,
    applies: ({ tables }) => 'effect' in tables || 'coefficients' in tables,
    run: ({ name, body }) => workspace.create('grid', `${name} grid`, { data: body.data, base: body.spec, vary: {} }),
  },
  { label: 'Duplicate', icon: Copy, run: (analysis) => duplicate([analysis]) },
  { label: 'Compare', icon: Columns, run: compare },
];
