import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import { orderedCholesky } from '../../../numerics/cholesky';
import { entry, type Matrix } from '../../../numerics/matrix';
import { gramOfColumns } from '../../../numerics/products';
import { extent, norm, standardDeviation } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { indexPanel, type Panel, requireBalanced, wide } from '../../../panel/panel-index';
import { cellsOf, requireRoom } from '../../interactive/grid';
import { type KnownGroups, knownGroups } from '../membership';
import type { Model } from './descent';

export interface Sample extends Panel {
  readonly model: Model;
  readonly names: readonly string[];
  readonly outcome: string;
  readonly known?: KnownGroups;
}

function spread({ data }: Matrix): number {
  const [least, most] = extent(data);
  return least < most ? standardDeviation(data) : norm(data) / Math.sqrt(data.length);
}

function checkCovariates(x: readonly Matrix[], names: readonly string[], notes: Notes): void {
  if (x.length === 0) return;
  const { dropped } = orderedCholesky(gramOfColumns(cellsOf(x)));
  if (dropped.length) {
    const culprits = listed(dropped.map((l) => quoted(names[l])));
    throw new InputError(`The covariates are collinear: the others determine ${culprits}. Remove it.`);
  }
  x.forEach((a, l) => {
    const overTime = a.data.every((value, cell) => value === entry(a, Math.floor(cell / a.cols), 0));
    const overUnits = a.data.every((value, cell) => value === a.data[cell % a.cols]);
    if (!overTime && !overUnits) return;
    notes.warn(
      `${quoted(names[l])} is constant over ${overTime ? 'time' : 'units'}, so a factor can stand in for it. ` +
        'Its slope is weakly identified at best: consider leaving it out.',
    );
  });
}

export function readSample(whole: Frame, notes: Notes): Sample {
  // Indexed first, so that a period or a unit with nothing but missing values still counts as a hole.
  const all = indexPanel(whole);
  const data = whole.dropMissing(notes);
  const complete = data === whole ? undefined : new Set(data.sourceRows);
  const kept = (codes: Int32Array): Int32Array =>
    complete ? codes.filter((_, row) => complete.has(whole.sourceRows?.[row] ?? row)) : codes;
  const { unit, time } = all;
  requireBalanced(
    {
      unit: { ...unit, display: (code) => unit.display(code), codes: kept(unit.codes) },
      time: { ...time, codes: kept(time.codes) },
      balanced: all.balanced && !complete,
    },
    'A missing value counts as a missing period. Keep the complete units, or shorten the window.',
  );
  if (Math.min(unit.count, time.count) < 2) {
    throw new InputError(
      `Factors need at least 2 units and 2 periods; the data have ${counted(unit.count, 'unit')} and ${counted(time.count, 'period')}.`,
    );
  }
  const { names, columns } = data.regressors('covariates');
  requireRoom(all, columns.length + 1);
  const y = wide(all, data.numbers('outcome'));
  if (y.data.every((value) => value === y.data[0])) {
    throw new InputError(`The outcome ${quoted(data.name('outcome'))} is constant. Choose another column.`);
  }
  const x = columns.map((column) => wide(all, column));
  checkCovariates(x, names, notes);
  const model = { y, x, scales: Float64Array.from(x, (covariate) => spread(y) / spread(covariate)) };
  return { ...all, model, names, outcome: data.label('outcome'), known: knownGroups(data, unit) };
}
