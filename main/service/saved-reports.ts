import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';
import { distinctCitations } from '../../projects/present/citations';
import { isCheck } from '../../projects/present/layout';
import type { Manuscript, Part } from '../../projects/present/manuscript';
import { methodsParagraphs } from '../../projects/present/methods-paragraph';
import type { Block, Exhibit, ExhibitBlock, ReportLayout } from '../../projects/present/report';
import { paragraphs } from '../../projects/present/result-report';
import { slug } from '../../projects/present/words';
import type { App } from './app';
import { entriesOf, pendingIn } from './entries';
import { itemExhibits } from './exhibits';
import { analysesIn, buildTable } from './saved-tables';

export interface BuiltReport {
  readonly manuscript: Manuscript;
  /** How many parts each block gave, or why it gave none. */
  readonly blocks: readonly { readonly parts: number; readonly problem?: string }[];
  /** The analyses and sensitivity tables that must run before the report is whole. */
  readonly pending: readonly string[];
}

function exhibitPart(exhibit: Exhibit, { caption, settings }: ExhibitBlock, owner: string, greyscale: boolean): Part {
  const id = slug(exhibit.id ? `${owner} ${exhibit.id.replace(/^(table|figure):/, '')}` : owner);
  if ('table' in exhibit) {
    return {
      kind: 'table',
      table: { ...exhibit.table, id, title: caption || exhibit.table.title },
      options: exhibit.options,
    };
  }
  const captioned = caption ? { title: caption, caption: undefined, group: undefined } : {};
  return { kind: 'figure', figure: { ...exhibit.figure, id, ...captioned }, settings: { ...settings, greyscale } };
}

function analysesBehind(app: App, block: Block): readonly string[] {
  if (block.kind === 'methods') return block.analyses;
  const item = block.kind === 'exhibit' ? app.project.items.find(block.item) : undefined;
  if (item?.kind === 'table') return analysesIn(app.item('table', item.id).body);
  return item?.kind === 'analysis' ? [item.id] : [];
}

async function pendingTables(app: App, blocks: readonly Block[]): Promise<string[]> {
  const shown = app
    .items('table')
    .filter(({ id }) => blocks.some((block) => block.kind === 'exhibit' && block.item === id));
  const checks = shown.filter(({ body }) => !body.describes && isCheck(body.layout.source));
  return (await Promise.all(checks.map((table) => buildTable(app, table, false)))).flatMap(({ pending }) => pending);
}

/** With `compute`, the report is whole and current, or it is refused. */
export async function buildReport(
  app: App,
  { name, body }: { name: string; body: ReportLayout },
  compute: boolean,
): Promise<BuiltReport> {
  const entries = await entriesOf(
    app,
    body.blocks.flatMap((block) => analysesBehind(app, block)),
    compute,
  );
  const entriesBy = (ids: readonly string[]): typeof entries =>
    ids.flatMap((id) => entries.filter((entry) => entry.id === id));
  const offered = new Map<string, Exhibit[]>();
  const partsOf = async (block: Block): Promise<Part[] | string> => {
    if (block.kind === 'methods') return paragraphs(block.text ?? methodsParagraphs(entriesBy(block.analyses)));
    if (block.kind !== 'exhibit') {
      return block.kind === 'text' || !block.text.trim()
        ? paragraphs(block.text)
        : [{ kind: 'heading', text: block.text }];
    }
    const owner = app.project.items.find(block.item);
    if (!owner) return 'The item that this came from was deleted.';
    if (!offered.has(owner.id)) offered.set(owner.id, await itemExhibits(app, owner.id, compute));
    const exhibit = offered.get(owner.id)!.find(({ id }) => id === block.exhibit);
    if (exhibit) return [exhibitPart(exhibit, block, owner.name, body.greyscale)];
    const what = block.exhibit.startsWith('figure:') ? 'figure' : 'table';
    return `${quoted(owner.name)} has no current version of this ${what}. Open it and compute it again.`;
  };
  const built: (Part[] | string)[] = [];
  for (const block of body.blocks) built.push(await partsOf(block));
  const broken = built.findIndex((parts) => typeof parts === 'string');
  if (compute && broken >= 0)
    throw new InputError(`Part ${broken + 1} of ${quoted(name)} is missing. ${built[broken]}`);
  const cited = entriesBy(body.blocks.flatMap((block) => (block.kind === 'methods' ? block.analyses : [])));
  return {
    manuscript: {
      title: body.title || name,
      author: body.author,
      paper: body.paper,
      parts: built.flatMap((parts) => (typeof parts === 'string' ? [] : parts)),
      citations: distinctCitations(cited.flatMap(({ method }) => method.citations)),
    },
    blocks: built.map((parts) => (typeof parts === 'string' ? { parts: 0, problem: parts } : { parts: parts.length })),
    pending: [...pendingIn(entries), ...(await pendingTables(app, body.blocks))],
  };
}
