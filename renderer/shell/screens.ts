import ChartLine from '@lucide/svelte/icons/chart-line';
import Database from '@lucide/svelte/icons/database';
import FileText from '@lucide/svelte/icons/file-text';
import FolderSync from '@lucide/svelte/icons/folder-sync';
import Gauge from '@lucide/svelte/icons/gauge';
import Grid from '@lucide/svelte/icons/grid-3x3';
import Table from '@lucide/svelte/icons/table';
import type { Component, ComponentProps } from 'svelte';
import type { ItemKind } from '../../main/service/item-kinds';
import AnalysisScreen from '../analysis/AnalysisScreen.svelte';
import Chooser from '../chooser/Chooser.svelte';
import Compare from '../compare/Compare.svelte';
import type { Icon } from '../controls/types';
import DataScreen from '../data/DataScreen.svelte';
import { chooseData } from '../data/open-data';
import { newReport, newTable } from '../exporting/actions';
import LinkScreen from '../exporting/LinkScreen.svelte';
import Scripts from '../exporting/Scripts.svelte';
import GridScreen from '../grid/GridScreen.svelte';
import Help from '../help/Help.svelte';
import ReportScreen from '../reports/ReportScreen.svelte';
import TableScreen from '../tables/TableScreen.svelte';
import Dashboard from '../sensitivity/Dashboard.svelte';
import { newPastedDashboard } from '../sensitivity/open';
import Welcome from '../welcome/Welcome.svelte';
import { type ItemOf, workspace } from './workspace.svelte';

export interface ItemScreen<Kind extends ItemKind> {
  /** The heading of its section in the project tree. */
  readonly section: string;
  readonly icon: Icon;
  /** Made anew for each item, so its state never carries over. */
  readonly component: Component<{ item: ItemOf<Kind> }>;
  /** The section's + button. Without one, the section shows only when it has items. */
  readonly add?: { readonly label: string; run(): unknown };
}

/** The screen of each kind of item, in the order of the project tree. */
export const screens: { readonly [Kind in ItemKind]: ItemScreen<Kind> } = {
  data: { section: 'Data', icon: Database, component: DataScreen, add: { label: 'Open data', run: chooseData } },
  analysis: {
    section: 'Analyses',
    icon: ChartLine,
    component: AnalysisScreen,
    add: { label: 'New analysis', run: () => workspace.show('chooser', { data: workspace.currentData }) },
  },
  sensitivity: {
    section: 'Sensitivity',
    icon: Gauge,
    component: Dashboard,
    add: { label: 'Check pasted estimates', run: newPastedDashboard },
  },
  grid: { section: 'Grids', icon: Grid, component: GridScreen },
  table: { section: 'Tables', icon: Table, component: TableScreen, add: { label: 'New table', run: () => newTable() } },
  report: { section: 'Reports', icon: FileText, component: ReportScreen, add: { label: 'New report', run: newReport } },
  link: { section: 'Linked folders', icon: FolderSync, component: LinkScreen },
};

/** Screens that belong to no item. Open one with `workspace.show(name, props)`. */
export const pages = {
  welcome: Welcome,
  chooser: Chooser,
  compare: Compare,
  help: Help,
  scripts: Scripts,
};

export type PageName = keyof typeof pages;
export type PageProps<Name extends PageName> = ComponentProps<(typeof pages)[Name]>;
