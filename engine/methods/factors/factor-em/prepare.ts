import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, percent, quoted } from '../../../contract/wording';
import { type Matrix, rowOf, transpose } from '../../../numerics/matrix';
import { countPresent, extent, range, sum } from '../../../numerics/vector';
import { listedLevels } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { indexPanel, type Panel, wide } from '../../../panel/panel-index';
import type { Options } from './options';
import { standardize, type Standardized } from '../series';

export interface SeriesPanel extends Panel, Standardized {
  readonly outcomeName: string;
  readonly outcomeLabel: string;
  readonly raw: Matrix;
  readonly observations: number;
  /** Observed cells of each series, and of each period. */
  readonly unitCounts: number[];
  readonly periodCounts: number[];
  readonly maxFactors: number;
  /** Each cell's fold, where a column gives them. */
  readonly folds?: { readonly codes: Float64Array; readonly count: number };
}

const MOST_CELLS = 3e7;

const countsByRow = (x: Matrix): number[] => range(x.rows).map((i) => countPresent(rowOf(x, i)));

function requireConnected({ unit, x }: SeriesPanel): void {
  const unitReached = new Uint8Array(x.rows).fill(1, 0, 1);
  const periodReached = new Uint8Array(x.cols);
  const isSeen = (i: number, t: number): boolean => !Number.isNaN(x.data[i * x.cols + t]);
  const queue = [0];
  for (const i of queue) {
    for (let t = 0; t < x.cols && queue.length < x.rows; t++) {
      if (periodReached[t] || !isSeen(i, t)) continue;
      periodReached[t] = 1;
      for (let j = 0; j < x.rows; j++) if (!unitReached[j] && isSeen(j, t)) unitReached[j] = Math.sign(queue.push(j));
    }
  }
  if (queue.length === x.rows) return;
  throw new InputError(
    `The series split into groups that share no period: nothing links ${quoted(unit.display(0))} to ` +
      `${quoted(unit.display(unitReached.indexOf(0)))}. Their factors cannot be joined, so analyse each group on its own.`,
  );
}

function requireSpread({ unit, scales, unitCounts }: SeriesPanel): void {
  const flat = range(unit.count).filter((i) => scales[i] === 0 || unitCounts[i] === 0);
  if (flat.length === 0) return;
  const excludeUnits = flat.map((i) => unit.labels[i]);
  throw new InputError(
    `A series cannot be scaled when it is constant or has fewer than 2 values, as for ${unit.name} ` +
      `${listedLevels(unit, flat)}. Drop such series, or do not scale.`,
    flat.length < unit.count ? [{ label: 'Drop those series', patch: { sample: { excludeUnits } } }] : [],
  );
}

function largestRank({ unit, time }: Panel, options: Options): number {
  const most = Math.min(unit.count, time.count) - 2;
  const size = `${counted(unit.count, 'series', 'series')} over ${counted(time.count, 'period')}`;
  if (most < 1) throw new InputError(`A factor model needs at least 3 series and 3 periods; the data have ${size}.`);
  for (const name of ['factors', 'maxFactors'] as const) {
    const given = options[name];
    if (typeof given !== 'number' || given <= most) continue;
    throw new InputError(`${quoted(name)} is ${given}, but with ${size} it can be at most ${most}.`, [
      { label: `Use ${most}`, patch: { options: { [name]: most } } },
    ]);
  }
  return options.maxFactors ?? Math.min(8, most);
}

function readFolds(data: Frame, panel: Panel): SeriesPanel['folds'] {
  const { codes, count, name } = data.factor('fold');
  const row = codes.indexOf(-1);
  if (row >= 0) {
    const { unit, time } = panel;
    throw new InputError(
      `The fold ${quoted(name)} is missing for ${unit.name} ${quoted(unit.display(unit.codes[row]))} in ` +
        `${time.labels[time.codes[row]]}. Label every observed cell, or leave the fold column out.`,
    );
  }
  if (count < 2) throw new InputError(`The fold ${quoted(name)} has one label; cross-validation needs at least two.`);
  return { codes: wide(panel, codes).data, count };
}

/** The series and the periods with fewer observed cells than `least` allows, named. */
function thinPlaces({ unit, time, unitCounts, periodCounts }: SeriesPanel, least: (cells: number) => number): string[] {
  return [
    ...unitCounts.flatMap((count, i) => (count < least(time.count) ? quoted(unit.display(i)) : [])),
    ...periodCounts.flatMap((count, t) => (count < least(unit.count) ? `${time.name} ${time.labels[t]}` : [])),
  ];
}

export function requireEnoughCells(panel: SeriesPanel, factors: number): void {
  const thin = thinPlaces(panel, () => factors);
  if (thin.length === 0) return;
  const [fewest] = extent([...panel.unitCounts, ...panel.periodCounts]);
  throw new InputError(
    `With ${counted(factors, 'factor')}, each series and period needs as many observed cells, but there are fewer for ` +
      `${listed(thin)}. Drop those, or use fewer factors.`,
    [{ label: `Use ${counted(fewest, 'factor')}`, patch: { options: { factors: fewest } } }],
  );
}

export function preparePanel(given: Frame, options: Options, notes: Notes): SeriesPanel {
  const keyed = given.dropMissing(notes, ['unit', 'time']);
  const outcomeName = keyed.name('outcome');
  const values = keyed.numbers('outcome');
  const whole = indexPanel(keyed);
  const data = keyed.where((row) => !Number.isNaN(values[row]));
  if (data.rows === 0) throw new InputError(`${quoted(outcomeName)} has no values. Choose another outcome.`);
  const keys = data === keyed ? whole : indexPanel(data);
  const kept = [new Set(keys.unit.labels), new Set(keys.time.labels)];
  const empty = [whole.unit, whole.time].flatMap(({ name, labels }, side) =>
    labels
      .filter((label) => !kept[side].has(label))
      .map((label) => (side === 0 ? quoted(label) : `${name} ${quoted(label)}`)),
  );
  if (empty.length) notes.warn(`There is no value at all for ${listed(empty)}, so nothing is imputed there.`);
  if (keys.unit.count * keys.time.count > MOST_CELLS) {
    throw new InputError('The panel has over 30 million cells, too many to complete. Use fewer series or periods.');
  }
  const maxFactors = largestRank(keys, options);
  const raw = wide(keys, data.numbers('outcome'));
  const standardized = standardize(raw, options);
  const unitCounts = countsByRow(standardized.x);
  const panel: SeriesPanel = {
    ...keys,
    ...standardized,
    outcomeName,
    outcomeLabel: data.label('outcome'),
    raw,
    observations: sum(unitCounts),
    unitCounts,
    periodCounts: countsByRow(transpose(standardized.x)),
    maxFactors,
    folds: data.has('fold') ? readFolds(data, keys) : undefined,
  };
  requireSpread(panel);
  if (!panel.x.data.some(Boolean))
    throw new InputError(`${quoted(outcomeName)} is constant: there is nothing to explain.`);
  requireConnected(panel);
  const share = panel.observations / raw.data.length;
  const sparse = thinPlaces(panel, (cells) => (cells * share) / 2);
  if (sparse.length) {
    notes.warn(
      `Values are not missing at random: ${percent(share)} of cells are observed, but under half that share for ` +
        `${listed(sparse)}. Standard errors assume one rate for all, so they are too small there.`,
    );
  }
  return panel;
}
