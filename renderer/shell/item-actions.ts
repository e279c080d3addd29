import Copy from '@lucide/svelte/icons/copy';
import FolderInput from '@lucide/svelte/icons/folder-input';
import Pencil from '@lucide/svelte/icons/pencil';
import Star from '@lucide/svelte/icons/star';
import Tag from '@lucide/svelte/icons/tag';
import Trash from '@lucide/svelte/icons/trash-2';
import { counted } from '../../engine/contract/wording';
import type { Item } from '../../projects/store/items';
import { service } from '../client/service';
import type { MenuEntry } from '../controls/types';
import { ask, notify } from './notices.svelte';
import { workspace } from './workspace.svelte';

const idsOf = (items: readonly Item[]): string[] => items.map(({ id }) => id);

export async function duplicate(items: readonly Item[]): Promise<void> {
  if (items.length) workspace.open((await service.items.duplicate({ ids: idsOf(items) }))[0].id);
}

export async function remove(items: readonly Item[]): Promise<void> {
  await service.items.remove({ ids: idsOf(items) });
  const deletion = workspace.project?.undo;
  const undo = (): unknown => workspace.project?.undo === deletion && service.project.undo();
  const what = items.length === 1 ? items[0].name : counted(items.length, 'item');
  notify(`Deleted ${what}.`, { action: { label: 'Undo', run: undo } });
}

export async function rename({ id, name: value }: Item): Promise<void> {
  const name = await ask({ title: 'Rename', label: 'Name', value, accept: 'Rename' });
  if (name) await service.items.update({ ids: [id], fields: { name } });
}

export const toggleStar = (items: readonly Item[]): Promise<void> =>
  service.items.update({ ids: idsOf(items), fields: { starred: !items.every(({ starred }) => starred) } });

async function moveToFolder(items: readonly Item[]): Promise<void> {
  const folder = await ask({
    title: 'Move to a folder',
    label: 'A new or existing folder; leave it empty for none',
    value: items[0].folder,
    accept: 'Move',
    suggestions: [...new Set(workspace.items.map((item) => item.folder))].filter(Boolean),
  });
  if (folder !== undefined) await service.items.update({ ids: idsOf(items), fields: { folder } });
}

async function editTags({ id, tags }: Item): Promise<void> {
  const typed = await ask({
    title: 'Tags',
    label: 'Tags, with commas between',
    value: tags.join(', '),
    accept: 'Save',
  });
  if (typed === undefined) return;
  const parts = typed.split(',').map((tag) => tag.trim());
  await service.items.update({ ids: [id], fields: { tags: [...new Set(parts.filter(Boolean))] } });
}

/** What can be done to any items, for the tree's context menu and each screen's header. */
export function itemMenu(items: readonly Item[]): MenuEntry[] {
  const several = items.length > 1;
  return [
    { label: 'Rename…', icon: Pencil, hint: 'F2', disabled: several, run: () => rename(items[0]) },
    { label: 'Duplicate', icon: Copy, run: () => duplicate(items) },
    {
      label: items.every(({ starred }) => starred) ? 'Remove the star' : 'Star',
      icon: Star,
      run: () => toggleStar(items),
    },
    { label: 'Tags…', icon: Tag, disabled: several, run: () => editTags(items[0]) },
    { label: 'Move to a folder…', icon: FolderInput, run: () => moveToFolder(items) },
    'separator',
    { label: 'Delete', icon: Trash, run: () => remove(items) },
  ];
}
