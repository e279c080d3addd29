import { z } from 'zod';
import { figureLimits } from '../present/figure-settings';
import { figureFormats, tableFormats } from '../present/formats/choices';
import { beneathChoices, footerChoices, sourceChoices } from '../present/layout';
import { COMMAND_NAME } from '../present/quoted-numbers';
import { jsonSchema } from './schemas';

// Saved tables, reports and linked folders, and what the renderer sends to be exported.

export const keyOf = <Key extends string>(choices: Readonly<Record<Key, unknown>>): z.ZodEnum<{ [K in Key]: K }> =>
  z.enum(Object.keys(choices) as [Key]);

const listOf = <Item extends z.ZodType>(item: Item): z.ZodReadonly<z.ZodArray<Item>> => z.array(item).readonly();
const texts = listOf(z.string());
const digits = z.int().min(0).max(10);
const within = ({ min, max }: { min: number; max: number }): z.ZodNumber => z.number().min(min).max(max);

export const latexOptionsSchema = z
  .object({ document: z.boolean(), decimal: z.boolean(), long: z.boolean(), landscape: z.boolean() })
  .partial();

export const figureSettingsSchema = z
  .object({
    width: within(figureLimits.inches),
    height: within(figureLimits.inches),
    dpi: within(figureLimits.dpi),
    greyscale: z.boolean(),
    title: z.string(),
    xLabel: z.string(),
    yLabel: z.string(),
  })
  .partial();

const column = z.object({ analysis: z.string(), heading: z.string().optional(), group: z.string().optional() });

export const tableBodySchema = z.object({
  layout: z.object({
    title: z.string(),
    panels: z
      .array(z.object({ title: z.string(), columns: listOf(column) }))
      .min(1)
      .max(26)
      .readonly(),
    source: keyOf(sourceChoices),
    order: texts,
    hidden: texts,
    renamed: listOf(z.tuple([z.string(), z.string()]).readonly()),
    footer: listOf(keyOf(footerChoices)),
    notes: z.string().nullable(),
    beneath: keyOf(beneathChoices),
    brackets: z.enum(['round', 'square']),
    stars: z.array(z.number().gt(0).lt(1)).max(5).readonly(),
    digits: digits.nullable(),
    headings: z.enum(['both', 'numbers', 'names']),
  }),
  /** Makes it a table of a data set's columns, which takes its title, digits, row names and notes from `layout`. */
  describes: z.object({ kind: z.enum(['summary', 'balance']), data: z.string(), columns: texts }).optional(),
  /** For a table of robust intervals, the settings of the panel `trends`. */
  trends: z.record(z.string(), jsonSchema.optional()).optional(),
  latex: latexOptionsSchema,
});

export const reportBodySchema = z.object({
  title: z.string(),
  author: z.string(),
  paper: z.enum(['a4', 'letter']),
  greyscale: z.boolean(),
  blocks: listOf(
    z.discriminatedUnion('kind', [
      z.object({ kind: z.enum(['heading', 'text']), text: z.string() }),
      z.object({ kind: z.literal('methods'), analyses: texts, text: z.string().nullable() }),
      z.object({
        kind: z.literal('exhibit'),
        item: z.string(),
        exhibit: z.string(),
        caption: z.string().optional(),
        settings: figureSettingsSchema.optional(),
      }),
    ]),
  ),
});

export const linkBodySchema = z.object({
  /** A lasting handle. */
  folder: z.string().optional(),
  tableFormat: keyOf(tableFormats),
  figureFormat: keyOf(figureFormats),
  figures: figureSettingsSchema,
  /** Items that are left out. */
  omitted: texts,
  numbers: listOf(
    z.object({ command: z.string().regex(COMMAND_NAME), analysis: z.string(), path: texts, digits: digits.optional() }),
  ),
  automatic: z.boolean(),
});

/** Formats write numbers and stars without escaping them, so these may hold nothing else. */
const cellSchema = z
  .object({
    text: z.string(),
    numeric: z.boolean().optional(),
    value: z.number().optional(),
    stars: z.string().regex(/^\**$/).optional(),
    centred: z.boolean().optional(),
  })
  .refine(({ text, numeric }) => !numeric || !/[\\{}$&#^_~]/.test(text), 'A numeric cell holds only numbers.');

export const tableModelSchema = z.object({
  id: z.string(),
  title: z.string(),
  columns: listOf(z.enum(['left', 'decimal'])),
  header: listOf(listOf(z.object({ text: z.string(), span: z.int().min(1).max(10_000).optional() }))),
  rows: listOf(
    z.object({
      kind: z.enum(['panel', 'beneath']).optional(),
      holds: z.string().optional(),
      ruleAbove: z.boolean().optional(),
      cells: listOf(cellSchema),
    }),
  ),
  notes: texts,
});
