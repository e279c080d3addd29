import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../engine/contract/errors';
import { quoted } from '../../engine/contract/wording';
import { toBibtex } from '../present/citations';
import type { FigureSettings } from '../present/figure-settings';
import { type FigureFormat, figureFormats, type TableFormat, tableFormats } from '../present/formats/choices';
import type { Entry } from '../present/layout';
import { commandStem, numbersToLatex, type QuotedNumber, usualNumbers } from '../present/quoted-numbers';
import type { Exhibit } from '../present/report';
import { slug } from '../present/words';
import { type Content, type Exported, nameGiver, writeFolder } from './files';
import { exportFigure, exportTables } from './index';

const RECORD = 'paneldesk-files.json';

/** What earlier updates wrote. The names go by item id, so renaming an item never breaks a paper's `\input`. */
const recordSchema = z.object({
  names: z.record(z.string(), z.string().regex(/^[a-z0-9-]{1,80}$/)),
  files: z.array(z.string()),
});

export interface LinkedItem {
  readonly id: string;
  readonly name: string;
  /** An exhibit with an empty id takes the item's name alone. */
  readonly exhibits: readonly (Exhibit & { readonly settings?: FigureSettings })[];
  readonly entry?: Entry;
}

export interface Link {
  readonly items: readonly LinkedItem[];
  readonly tableFormat: TableFormat;
  readonly figureFormat: FigureFormat;
  readonly figures: FigureSettings;
  readonly numbers: readonly QuotedNumber[];
  /** The analyses that `numbers` may name. */
  readonly entries: readonly Entry[];
}

export interface LinkUpdate {
  readonly files: readonly string[];
  readonly commands: readonly string[];
  /** Files of an earlier update that nothing in the project makes any more. They are left as they were. */
  readonly abandoned: readonly string[];
  readonly warnings: readonly string[];
}

async function readRecord(folder: string): Promise<z.output<typeof recordSchema>> {
  const text = await readFile(join(folder, RECORD), 'utf8').catch(() => undefined);
  if (text === undefined) return { names: {}, files: [] };
  try {
    return recordSchema.parse(JSON.parse(text));
  } catch {
    throw new InputError(
      `${quoted(RECORD)} in the linked folder is damaged. Restore it, or delete it to name the files afresh.`,
    );
  }
}

function exhibitFile(exhibit: LinkedItem['exhibits'][number], name: string, link: Link): [string, Promise<Exported>] {
  const { tableFormat, figureFormat } = link;
  if ('table' in exhibit) {
    const exported = exportTables([{ ...exhibit.table, id: name }], tableFormat, {
      ...exhibit.options,
      document: false,
    });
    return [`tables/${name}.${tableFormats[tableFormat].extension}`, exported];
  }
  const exported = exportFigure(exhibit.figure, figureFormat, { ...link.figures, ...exhibit.settings });
  return [`figures/${name}.${figureFormats[figureFormat].extension}`, exported];
}

/** Writes every table, figure and quoted number under the names that they had before. */
export async function updateLinkedFolder(folder: string, link: Link): Promise<LinkUpdate> {
  const record = await readRecord(folder);
  const names = new Map(Object.entries(record.names));
  const uniqueItem = nameGiver();
  for (const taken of names.values()) uniqueItem(taken);
  const unique = { table: nameGiver(), figure: nameGiver() };
  const files = new Map<string, Content>();
  const warnings = new Set<string>();
  const numbers = [...link.numbers];
  for (const { id, name, exhibits, entry } of link.items) {
    if (!names.has(id)) names.set(id, uniqueItem(slug(name, 'item').slice(0, 40)));
    const stem = names.get(id)!;
    if (entry)
      numbers.push(
        ...usualNumbers(commandStem(stem), entry).filter(
          ({ command }) => !numbers.some((one) => one.command === command),
        ),
      );
    for (const exhibit of exhibits) {
      // Two hyphens never occur in a slug, so one item's files cannot take the names of another's.
      const wanted = exhibit.id ? `${stem}--${slug(exhibit.id.replace(/^(table|figure):/, ''))}` : stem;
      const [path, exporting] = exhibitFile(exhibit, unique['table' in exhibit ? 'table' : 'figure'](wanted), link);
      const exported = await exporting;
      files.set(path, exported.content);
      for (const warning of exported.warnings) warnings.add(warning);
    }
  }
  files.set('numbers.tex', numbersToLatex(numbers, link.entries));
  files.set('references.bib', toBibtex(link.items.flatMap(({ entry }) => entry?.method.citations ?? [])));
  const written = [...files.keys()];
  const abandoned = record.files.filter((file) => !files.has(file) && existsSync(join(folder, file)));
  files.set(
    RECORD,
    `${JSON.stringify({ names: Object.fromEntries(names), files: [...written, ...abandoned] }, null, 2)}\n`,
  );
  await writeFolder(folder, files);
  return { files: written, commands: numbers.map(({ command }) => command), abandoned, warnings: [...warnings] };
}
