import type { SavedExport } from '../../main/service/save-export';
import { defaultLayout } from '../../projects/present/layout';
import { type Block, newLink } from '../../projects/present/report';
import { deliver } from '../client/files';
import { service } from '../client/service';
import { notify } from '../shell/notices.svelte';
import { workspace } from '../shell/workspace.svelte';

/** A warning about an export stays until it is dismissed. */
export const warn = (warnings: readonly string[]): void => {
  if (warnings.length) notify(warnings.join(' '), { isError: true });
};

export async function deliverExport(saving: Promise<SavedExport | undefined>): Promise<void> {
  await deliver(saving);
  warn((await saving)?.warnings ?? []);
}

/** The analyses selected in the tree, if several are, or else the first few. */
function likelyAnalyses(): string[] {
  const all = workspace.ofKind('analysis').map(({ id }) => id);
  const selected = all.filter((id) => workspace.selection.includes(id));
  return selected.length > 1 ? selected : all.slice(0, 6);
}

export const newTable = (analyses: readonly string[] = likelyAnalyses()): Promise<void> =>
  workspace.create('table', 'Estimates', { layout: defaultLayout(analyses, ''), latex: {} });

/** Starts from a methods section, the project's tables (or the first analysis's main one) and its main figure. */
export async function newReport(): Promise<void> {
  const analyses = likelyAnalyses();
  const offered = await service.reports.exhibits({
    ids: [...workspace.ofKind('table').map(({ id }) => id), ...analyses.slice(0, 1)],
  });
  const main = (table: boolean): typeof offered =>
    offered.filter(({ item, isTable }) => item === analyses[0] && isTable === table).slice(0, 1);
  const tables = offered.filter(({ item }) => workspace.item('table', item));
  const shown = [...(tables.length ? tables : main(true)), ...main(false)];
  const blocks: Block[] = [
    { kind: 'heading', text: 'Methods' },
    { kind: 'methods', analyses, text: null },
    { kind: 'heading', text: 'Results' },
    ...shown.map(({ item, exhibit }): Block => ({ kind: 'exhibit', item, exhibit })),
  ];
  const paper = /-(US|CA|MX)$/.test(navigator.language) ? 'letter' : 'a4';
  await workspace.create('report', 'Report', { title: '', author: '', paper, greyscale: false, blocks });
}

export async function openLinkedFolder(): Promise<void> {
  const [existing] = workspace.ofKind('link');
  if (existing) return workspace.open(existing.id);
  await workspace.create('link', 'Paper', newLink);
}

/** A folder on the desktop, and a ZIP archive in a browser. */
export async function saveReplication(): Promise<void> {
  if (!workspace.can.chooseFiles) return deliverExport(service.replication.save({}));
  const chosen = await service.files.chooseFolder();
  if (chosen) await deliverExport(service.replication.save({ handle: chosen.handle }));
}
