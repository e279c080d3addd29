import { SvelteMap } from 'svelte/reactivity';
import type { LinkUpdate } from '../../projects/export/linked-folder';
import { isCancelled, on, service } from '../client/service';
import { notify } from '../shell/notices.svelte';
import { workspace } from '../shell/workspace.svelte';

const SETTLE_MS = 3000;

export const lastUpdates = new SvelteMap<string, { time: number; update?: LinkUpdate; problem?: string }>();

export async function updateLink(id: string): Promise<void> {
  const before = lastUpdates.get(id)?.problem;
  try {
    lastUpdates.set(id, { update: await service.links.update({ id }), time: Date.now() });
  } catch (error) {
    if (isCancelled(error)) return;
    const problem = (error as Error).message;
    lastUpdates.set(id, { problem, time: Date.now() });
    if (workspace.current?.id !== id && problem !== before)
      notify(`The linked folder was not updated. ${problem}`, { isError: true });
  }
}

/** Updates the automatic links once the project has been still for a moment. Returns the function that stops it. */
export function followLinks(): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const update = (): void => {
    const links = workspace.ofKind('link').filter(({ body }) => body.automatic && body.folder);
    if (links.length && workspace.jobs.length) return schedule();
    for (const { id } of links) void updateLink(id);
  };
  const schedule = (): void => {
    clearTimeout(timer);
    timer = setTimeout(update, SETTLE_MS);
  };
  const stops = [on('items', schedule), on('result', schedule), () => clearTimeout(timer)];
  return () => stops.forEach((stop) => stop());
}
