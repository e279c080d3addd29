import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, quoted } from '../../../contract/wording';
import { orderedCholesky } from '../../../numerics/cholesky';
import { fromColumns, fromRows, type Matrix, scale, toColumns } from '../../../numerics/matrix';
import { gram, gramOfColumns } from '../../../numerics/products';
import { centred, dot, mean, ones, range, tabulate } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { incompleteUnits, indexPanel, type Panel, wide } from '../../../panel/panel-index';
import { requireVariation } from '../projection';
import { type Equations, outcomeColumn, type Placement } from './equations';
import type { ShortOptions } from './options';

export interface Sample {
  readonly panel: Panel;
  readonly outcome: string;
  readonly covariates: readonly string[];
  readonly droppedUnits: number;
  /** The terms of π. */
  readonly projection: readonly string[];
  /** How many entries of φ = (d, π, β, γ) are intercepts. */
  readonly intercepts: number;
  readonly data: Matrix;
  readonly equations: Equations;
  /** What the search climbs. Free time effects are concentrated out by centring each wave, and leave φ. */
  readonly searched: Equations;
}

function balance(given: Frame, notes: Notes): { data: Frame; panel: Panel; droppedUnits: number } {
  const complete = given.dropMissing(notes);
  const whole = indexPanel(complete);
  const short = new Set(incompleteUnits(whole));
  if (whole.time.count < 4) {
    throw new InputError(
      `This method needs at least 4 periods (3 differences), but ${quoted(whole.time.name)} has ${whole.time.count}.`,
    );
  }
  if (short.size > whole.unit.count / 2) {
    throw new InputError(
      `This method needs a balanced panel, and ${short.size} of ${counted(whole.unit.count, 'unit')} miss a period. ` +
        'Choose a shorter window of periods in which most units are seen throughout.',
    );
  }
  const reason = `of ${counted(short.size, 'unit')} not seen in every period, as the likelihood needs a balanced panel`;
  const data = complete.keep((row) => !short.has(whole.unit.codes[row]), reason, notes);
  return { data, panel: indexPanel(data), droppedUnits: short.size };
}

function differences(panel: Panel, values: Float64Array): Float64Array[] {
  const waves = toColumns(wide(panel, values));
  return waves.slice(1).map((wave, t) => wave.map((value, i) => value - waves[t][i]));
}

/** The places of the columns that are not collinear with a constant and the earlier ones. */
const independent = (columns: readonly Float64Array[]): number[] =>
  orderedCholesky(
    gramOfColumns(columns.map(centred)),
    1e-10,
    columns.map((column) => dot(column, column)),
  ).kept;

function requireUnits(units: number, needed: number, initial: ShortOptions['initial'], covariates: number): void {
  if (units > needed) return;
  const shortcut = initial === 'full' && covariates > 0;
  throw new InputError(
    `This model needs more than ${needed} units, and there are ${units}. ` +
      (shortcut ? 'Project the first difference on the time means (initial "mean"), or use' : 'Use') +
      ' fewer periods or covariates.',
    shortcut ? [{ label: 'Project on the time means', patch: { options: { initial: 'mean' } } }] : [],
  );
}

export function buildSample(given: Frame, { timeEffects, initial }: ShortOptions, notes: Notes): Sample {
  const { data: frame, panel, droppedUnits } = balance(given, notes);
  const [outcome, units, periods] = [frame.name('outcome'), panel.unit.count, panel.time.count - 1];
  const { names, columns } = frame.regressors('covariates');
  const y = differences(panel, frame.numbers('outcome'));
  const x = columns.map((column) => differences(panel, column));
  const candidates =
    initial === 'mean'
      ? x.map((one, k) => ({ term: names[k], values: tabulate(units, (i) => mean(one.map((wave) => wave[i]))) }))
      : range(periods).flatMap((t) =>
          x.map((one, k) => ({ term: `${names[k]}:${panel.time.labels[t + 1]}`, values: one[t] })),
        );
  const projection = independent(candidates.map(({ values }) => values)).map((place) => candidates[place]);
  requireUnits(units, periods + projection.length + names.length + 1, initial, names.length);

  const swept = (waves: readonly Float64Array[]): Matrix => fromRows(timeEffects ? waves.map(centred) : waves);
  const levels = columns.map((column) => wide(panel, column));
  requireVariation(
    names,
    levels,
    x.map((one) => swept(one.slice(1))),
  );
  const onProjection = projection.map(({ values }) => values);
  if (independent([...onProjection, ...y]).length < projection.length + periods) {
    throw new InputError(
      `The changes in ${quoted(outcome)} are the same for all units in some period, or are fitted exactly, so the ` +
        'likelihood has no maximum. Check that the outcome varies, and that neither it nor its lag is a covariate.',
    );
  }

  const variables = [ones(units), ...y, ...onProjection, ...x.flatMap((one) => one.slice(1))];
  const later = range(periods).slice(1);
  const firstCovariate = 1 + periods + projection.length;
  const intercepts = range(timeEffects ? periods : 1).map((t): Placement => [[t, 0]]);
  const slopes: Placement[] = [
    ...projection.map((_, j): Placement => [[0, 1 + periods + j]]),
    ...names.map((_, k): Placement => later.map((t) => [t, firstCovariate + k * later.length + t - 1])),
    later.map((t) => [t, outcomeColumn(t - 1)]),
  ];
  const data = fromColumns(variables);
  const equations = { units, periods, moments: scale(gram(data), 1 / units), placements: [...intercepts, ...slopes] };
  const searched = timeEffects
    ? { units, periods, moments: scale(gramOfColumns(variables.map(centred)), 1 / units), placements: slopes }
    : equations;
  const terms = { outcome, covariates: names, projection: projection.map(({ term }) => term) };
  return { panel, ...terms, droppedUnits, intercepts: intercepts.length, data, equations, searched };
}
