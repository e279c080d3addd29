import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { findMethod, InputError, type RunSettings, runSpec, type Table } from '../../engine';
import { quoted } from '../../engine/contract/wording';
import { applySteps } from '../../engine/prepare';
import { stepSchema } from '../../engine/prepare/step';
import { resultSchema, specSchema } from '../store/schemas';
import { checkedParts, compareNumbers, type Comparison } from './compare-results';
import { csvToData, type DataLayout } from './data-csv';
import { runStudy, studyRequestSchema } from './studies';

export const MANIFEST = 'replication.json';

/** A file name that cannot lead out of the folder. */
const id = z.string().regex(/^[a-z0-9-]+$/);

const entry = z.object({ id, name: z.string(), data: id.optional() });

const manifestSchema = z.object({
  format: z.literal(1),
  release: z.string(),
  data: z.array(
    z.object({ id, name: z.string(), steps: z.boolean().optional(), joins: z.record(z.string(), id).optional() }),
  ),
  analyses: z.array(entry.extend({ method: z.string(), methodVersion: z.number(), seed: z.number() })),
  studies: z.array(entry),
});

export type Manifest = z.output<typeof manifestSchema>;

const header = { name: z.string(), spelled: z.array(z.tuple([z.number(), z.string()])).optional() };

export const layoutSchema = z.object({
  rows: z.int().min(0),
  columns: z.array(
    z.discriminatedUnion('kind', [
      z.looseObject({ ...header, kind: z.literal('number') }),
      z.looseObject({ ...header, kind: z.literal('text'), levels: z.array(z.string()) }),
    ]),
  ),
}) as z.ZodType<DataLayout>;

export interface Check extends Comparison {
  readonly name: string;
  /** Set when the method has changed since the result was recorded. */
  readonly note?: string;
}

/** A replication folder, read as it is needed. */
export class Replication {
  private readonly tables = new Map<string, Promise<Table>>();

  constructor(private readonly folder: string) {}

  private read(file: string): Promise<Buffer> {
    return readFile(join(this.folder, file)).catch(() => {
      throw new InputError(
        `${quoted(join(this.folder, file))} is missing or cannot be read. Name a whole replication folder.`,
      );
    });
  }

  private async readJson<T>(file: string, schema: z.ZodType<T>): Promise<T> {
    const text = new TextDecoder().decode(await this.read(file));
    try {
      return schema.parse(JSON.parse(text));
    } catch {
      throw new InputError(
        `${quoted(join(this.folder, file))} is damaged, or comes from a newer release of Paneldesk.`,
      );
    }
  }

  private async readTable(name: string): Promise<Table> {
    const file = `data/${name}.csv`;
    return csvToData(await this.read(file), await this.readJson(`data/${name}.columns.json`, layoutSchema), file);
  }

  private async prepared(name: string): Promise<Table> {
    const { steps, joins = {} } = (await this.manifest()).data.find((one) => one.id === name) ?? {};
    const base = await this.readTable(name);
    if (!steps) return base;
    const others = new Map<string, Table>();
    for (const [key, file] of Object.entries(joins)) others.set(key, await this.readTable(file));
    const other = (key: string): Table => {
      if (!others.has(key)) throw new InputError('The folder lacks a table that it joins.');
      return others.get(key)!;
    };
    return applySteps(base, await this.readJson(`data/${name}.steps.json`, z.array(stepSchema)), other).table;
  }

  manifest(): Promise<Manifest> {
    return this.readJson(MANIFEST, manifestSchema);
  }

  /** A refusal counts as a difference. */
  private async compare(
    { name, data }: Manifest['studies'][number],
    expected: unknown,
    recompute: (table?: Table) => Promise<unknown>,
  ): Promise<Check> {
    if (data !== undefined && !this.tables.has(data)) this.tables.set(data, this.prepared(data));
    const table = data === undefined ? undefined : await this.tables.get(data);
    try {
      return { name, ...compareNumbers(expected, await recompute(table)) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { name, numbers: 0, differences: [error.message] };
    }
  }

  /** Recomputes one analysis, panel or grid. */
  async check(listed: Manifest['analyses' | 'studies'][number], host: RunSettings = {}): Promise<Check> {
    const [specification, results] = [`specifications/${listed.id}.json`, `results/${listed.id}.json`];
    if (!('method' in listed)) {
      const request = await this.readJson(specification, studyRequestSchema);
      return this.compare(listed, await this.readJson(results, z.unknown()), (table) => runStudy(request, table, host));
    }
    const spec = await this.readJson(specification, specSchema);
    const expected = checkedParts(await this.readJson(results, resultSchema));
    const check = await this.compare(listed, expected, async (table) => checkedParts(await runSpec(spec, table, host)));
    const { version } = findMethod(spec.method);
    if (version === listed.methodVersion) return check;
    return {
      ...check,
      note: `recorded with version ${listed.methodVersion} of the method; this is version ${version}`,
    };
  }
}
