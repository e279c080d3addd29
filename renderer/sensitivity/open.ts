import type { MethodInfo } from '../../engine/contract/method';
import { service } from '../client/service';
import { type ItemOf, workspace } from '../shell/workspace.svelte';

export const hasDashboard = ({ sensitivity: { trends, inference, influence, sweeps } = {} }: MethodInfo): boolean =>
  Boolean(trends ?? inference ?? influence ?? sweeps);

export async function openDashboard({ id }: ItemOf<'analysis'>): Promise<void> {
  workspace.open((await service.sensitivity.open({ analysis: id })).id);
}

export const newPastedDashboard = (): Promise<void> =>
  workspace.create('sensitivity', 'Pasted estimates', { settings: {} });
