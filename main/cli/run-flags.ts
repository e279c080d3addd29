import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError } from '../../engine/contract/errors';
import { listed } from '../../engine/contract/wording';
import { figureLimits, type FigureSettings } from '../../projects/present/figure-settings';
import { figureFormats, reportFormats, tableFormats } from '../../projects/present/formats/choices';
import type { LatexOptions } from '../../projects/present/formats/latex';
import { numberFlag, threadsFlag } from './inputs';

export interface RunFlags extends FigureSettings, LatexOptions {
  readonly data?: string;
  readonly threads?: number;
  readonly timing?: boolean;
  readonly json?: boolean;
  readonly format?: string;
  readonly out?: string;
  readonly table?: string;
  readonly figure?: string;
  readonly report?: boolean;
  readonly scripts?: string;
}

type Formats = Readonly<Record<string, { readonly extension: string }>>;

const JSON_FORMAT = { json: { extension: 'json' } };
const BINARY = ['docx', 'xlsx', 'pdf', 'png'];
const names = (formats: Formats): string => listed(Object.keys(formats), Infinity, 'or');

export function addRunFlags(command: Command): Command {
  const inches = numberFlag(figureLimits.inches);
  return command
    .option('--data <file>', 'the data file')
    .option(...threadsFlag)
    .option('--timing', 'report the time taken on standard error')
    .optionsGroup('Output:')
    .addOption(new Option('--json', 'the whole result as JSON').conflicts(['format', 'table', 'figure', 'report']))
    .option('--format <name>', `${names(tableFormats)} (default: by the name of --out, else text)`)
    .option('--out <file>', 'write here, in place of standard output')
    .option('--table <ids>', 'only these tables, separated by commas')
    .addOption(
      new Option('--report', `text, figures and tables together, as ${names(reportFormats)}`).conflicts('figure'),
    )
    .option('--scripts <folder>', 'also write the same analysis in R and Stata there, with its sample')
    .optionsGroup('LaTeX tables:')
    .option('--document', 'a whole document, not a fragment')
    .option('--no-decimal', 'centre numbers, in place of aligning their decimal points')
    .option('--long', 'let every table break across pages')
    .option('--landscape', 'turn the pages (also for Word and PDF)')
    .optionsGroup('Figures:')
    .addOption(
      new Option('--figure <id>', `one figure, or "all" into the folder --out, as ${names(figureFormats)}`).conflicts(
        'table',
      ),
    )
    .option('--width <inches>', 'default: 6.5', inches)
    .option('--height <inches>', 'default: to suit the figure', inches)
    .option('--dpi <dots>', 'the resolution of a PNG (default: 300)', numberFlag(figureLimits.dpi, true))
    .option('--greyscale', 'the print style')
    .option('--title <text>', 'a title above the plot')
    .option('--x-label <text>', 'the label of the horizontal axis')
    .option('--y-label <text>', 'the label of the vertical axis');
}

/** The format that the flags ask for. Flags that cannot work are refused here, before anything is computed. */
export function chooseFormat({ json, format, out, figure, report, table }: RunFlags): string {
  const [what, formats, usual]: [string, Formats, string] =
    figure !== undefined
      ? ['A figure', figureFormats, 'svg']
      : report
        ? ['A report', reportFormats, 'pdf']
        : ['A result', { ...tableFormats, ...(table === undefined && JSON_FORMAT) }, 'text'];
  const extension =
    figure === 'all'
      ? ''
      : extname(out ?? '')
          .slice(1)
          .toLowerCase();
  const known: Formats = { ...tableFormats, ...figureFormats, ...JSON_FORMAT, ...formats };
  const byName = Object.keys(known).find((name) => known[name].extension === extension);
  const chosen = json ? 'json' : (format ?? byName ?? usual);
  if (!Object.hasOwn(formats, chosen)) {
    const hint = figure === undefined && Object.hasOwn(figureFormats, chosen) ? ' For a picture, add --figure.' : '';
    throw new InputError(`${what} has no format "${chosen}". Choose --format ${names(formats)}.${hint}`);
  }
  if (out === '') throw new InputError('--out needs the name of a file.');
  if (out === undefined && (figure === 'all' || (report && chosen === 'latex'))) {
    throw new InputError('This writes several files. Name their folder with --out.');
  }
  if (out === undefined && BINARY.includes(chosen) && process.stdout.isTTY) {
    throw new InputError(`A ${chosen} file cannot be shown in a terminal. Name a file with --out.`);
  }
  return chosen;
}
