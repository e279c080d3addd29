import { findMethod } from './catalogue';
import { type CheckedSpec, checkSpec, parseSpec } from './contract/check-spec';
import type { RunContext } from './contract/context';
import { InputError } from './contract/errors';
import type { Axis, Figure } from './contract/figure';
import { finishNumbers } from './contract/finish';
import type { Method } from './contract/method';
import { Notes } from './contract/notes';
import type { Result } from './contract/result';
import type { Spec } from './contract/spec';
import { createWorkspace, type Host } from './contract/task';
import { quoted } from './contract/wording';
import { Frame } from './panel/frame';
import { assignTreatment, noteSpellings, restrictSample } from './panel/sample';
import { findColumn, type Table } from './panel/table';

export interface RunSettings extends Host {
  /** Leaves out the headline, the figures and costly side tables: for runs by the thousand. */
  readonly brief?: boolean;
}

const usedColumns = (spec: CheckedSpec): string[] => Object.values(spec.columns).flatMap((names) => names ?? []);

/** The rows and roles that a specification asks for. */
export function openFrame(spec: CheckedSpec, table: Table | undefined, notes: Notes): Frame {
  const names = usedColumns(spec);
  if (names.length === 0) return new Frame(table ?? { rows: 0, columns: [] }, {});
  if (!table) throw new InputError(`${spec.method} needs a data file. Give one with --data.`);
  noteSpellings(table, names, notes);
  if (table.rows === 0) throw new InputError('The data have no rows.');
  let data = new Frame(table, spec.columns);
  const [outcome] = data.names('outcome');
  const isOutcome = (name: string): boolean =>
    outcome !== undefined && findColumn(table, name) === findColumn(table, outcome);
  const clash = ['unit', 'time', 'treatment', 'cohort'].find((role) => data.names(role).some(isOutcome));
  if (clash)
    throw new InputError(`${quoted(outcome)} is both the outcome and the ${clash}. Choose another column for one.`);
  if (spec.assignment) data = assignTreatment(data, spec.assignment, notes);
  return spec.sample ? restrictSample(data, spec.sample, notes) : data;
}

function noteDepartures({ presets = [] }: Method, { options }: CheckedSpec, notes: Notes): void {
  for (const { label, departure, options: preset } of presets) {
    const departs = Object.keys(preset).some((name) => JSON.stringify(preset[name]) !== JSON.stringify(options[name]));
    if (departure && departs) notes.convention(`${departure} The preset ${quoted(label)} gives that version.`);
  }
}

/** An axis or a coefficient that bears a column's name shows its label, as the tables do. */
function withLabels(figure: Figure, labels: ReadonlyMap<string, string>): Figure {
  const shown = (text: string): string => labels.get(text) ?? text;
  const relabel = (axis: Axis): Axis => ({
    ...axis,
    label: shown(axis.label),
    ...(axis.categories && !axis.units && { categories: axis.categories.map(shown) }),
  });
  return { ...figure, x: relabel(figure.x), y: relabel(figure.y) };
}

/** Runs one analysis. A fault in the data or the specification throws an `InputError`. */
export async function runSpec(given: Spec, table?: Table, settings: RunSettings = {}): Promise<Result> {
  const method = findMethod(parseSpec(given).method);
  const spec = checkSpec(method, given);
  const notes = new Notes();
  const data = openFrame(spec, table, notes);
  const context: RunContext = {
    ...createWorkspace(spec.seed, settings),
    notes,
    brief: settings.brief ?? false,
    method: findMethod,
    run: (inner) => runSpec({ seed: spec.seed, ...inner }, table, { ...settings, brief: true }),
  };
  const level = spec.options.level as number;
  const fit = await method.run({ data, options: { ...spec.options, level }, input: spec.input }, context);
  const { present, ...computed } = fit;
  const numbers = finishNumbers(fit, notes);
  const presentation = context.brief ? undefined : present();
  noteDepartures(method, spec, notes);
  const labelled = usedColumns(spec).flatMap((name) => {
    const { label } = findColumn(data.table, name);
    return label ? [[name, label] as const] : [];
  });
  return {
    method: method.id,
    ...computed,
    ...numbers,
    level,
    warnings: [...notes.warnings],
    conventions: [...notes.conventions],
    dropped: notes.dropped,
    columnLabels: Object.fromEntries(labelled),
    ...presentation,
    ...(presentation?.figures && {
      figures: presentation.figures.map((figure) => withLabels(figure, new Map(labelled))),
    }),
  };
}
