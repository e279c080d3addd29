import { counted } from '../../engine/contract/wording';
import { type CommandName, commands } from '../../projects/present/commands';
import { deliver } from '../client/files';
import { announce, service } from '../client/service';
import type { MenuEntry } from '../controls/types';
import { chooseData } from '../data/open-data';
import { openLinkedFolder, saveReplication } from '../exporting/actions';
import { duplicate } from './item-actions';
import { ask, notify } from './notices.svelte';
import { chooseProject } from './open-file';
import { preferences } from './preferences.svelte';
import { workspace } from './workspace.svelte';

const isMac = navigator.userAgent.includes('Mac');

/** A text box with typing that is not saved yet keeps Undo for itself. */
const isTyping = (): boolean => document.activeElement?.matches('[data-typing="true"]') ?? false;

/** Opens what an Undo or Redo changed, so that it does not happen out of sight. */
export async function travel(direction: 'undo' | 'redo'): Promise<void> {
  if (isTyping()) return void document.execCommand(direction);
  if (!workspace.project) return;
  const changed = (await service.project[direction]())?.changed ?? [];
  if (changed.length && !changed.some(({ id }) => id === workspace.current?.id)) workspace.open(changed[0].id);
}

async function renameProject(): Promise<void> {
  const value = workspace.project?.name ?? '';
  const name = await ask({ title: 'Rename the project', label: 'Name of its file', value, accept: 'Rename' });
  if (name) await service.project.rename({ name });
}

async function refreshAll(): Promise<void> {
  const ids = await service.analyses.stale();
  const refused = await service.analyses.refresh({ ids });
  const done = ids.length ? `Refreshed ${counted(ids.length - refused.length, 'item')}.` : 'Nothing is stale.';
  if (refused.length === 0) return notify(done);
  const action = { label: 'Show the first', run: () => workspace.open(refused[0].id) };
  notify(`${done} ${refused.length} could not run: ${refused[0].message}`, { isError: true, action });
}

const saveCopy = (): Promise<void> => deliver(service.project.saveCopy());

/** A screen takes the others, such as Run, with `on('command', ...)`. */
export const handlers: Partial<Record<CommandName, () => unknown>> = {
  newProject: () => service.project.create(),
  openProject: chooseProject,
  openData: chooseData,
  renameProject,
  saveAs: () => (workspace.can.chooseFiles ? service.project.saveAs() : saveCopy()),
  saveCopy,
  linkedFolder: openLinkedFolder,
  replication: saveReplication,
  closeProject: () => service.project.close(),
  undo: () => travel('undo'),
  redo: () => travel('redo'),
  newAnalysis: () => workspace.show('chooser', { data: workspace.currentData }),
  duplicate: () => duplicate(workspace.items.filter(({ id }) => workspace.selection.includes(id))),
  refreshAll,
  toggleSidebar: () => preferences.set('sidebarHidden', !preferences.get('sidebarHidden', false)),
  systemTheme: () => preferences.set('theme', 'system'),
  lightTheme: () => preferences.set('theme', 'light'),
  darkTheme: () => preferences.set('theme', 'dark'),
  help: () => workspace.show('help', { topic: workspace.item('analysis', workspace.current?.id)?.body.spec.method }),
  examples: () => workspace.show('welcome', {}),
};

export const runCommand = (name: CommandName): void => announce({ name: 'command', detail: name });

export const shortcutText = (name: CommandName): string | undefined =>
  commands[name].shortcut?.replace('CmdOrCtrl+', isMac ? '⌘' : 'Ctrl+');

export const commandEntry = (name: CommandName): MenuEntry => ({
  label: commands[name].label,
  hint: shortcutText(name),
  run: () => runCommand(name),
});

/** A key handled here never reaches the native menu, so nothing runs twice. */
export function onShortcut(event: KeyboardEvent): void {
  const pressed = [(isMac ? event.metaKey : event.ctrlKey) && 'CmdOrCtrl', event.shiftKey && 'Shift', event.key];
  const keys = pressed.filter(Boolean).join('+').toLowerCase();
  const name = (Object.keys(commands) as CommandName[]).find((key) => commands[key].shortcut?.toLowerCase() === keys);
  if (!name || event.altKey || (commands[name].needsProject && !workspace.project)) return;
  if (document.querySelector('dialog[open]')) return;
  event.preventDefault();
  runCommand(name);
}
