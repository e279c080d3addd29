import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import { counted, listed, quoted } from '../../../contract/wording';
import type { Matrix } from '../../../numerics/matrix';
import { extent, groupCounts, range } from '../../../numerics/vector';
import { listedLevels } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { type Panel, requireBalanced, wide } from '../../../panel/panel-index';
import { standardize } from '../../factors/series';
import { readCells } from '../cells';
import type { Options } from './options';

export interface SeriesPanel extends Panel {
  /** Series by periods, with NaN where absent: as given, and as factored. */
  readonly raw: Matrix;
  readonly x: Matrix;
  readonly observations: number;
}

export const mostFactors = ({ factors, maxFactors }: Options): number =>
  typeof factors === 'number' ? factors : maxFactors;

function requireRoom({ unit, time }: Panel, options: Options): void {
  const name = typeof options.factors === 'number' ? 'factors' : 'maxFactors';
  const wanted = mostFactors(options);
  const [ofUnits, ofPeriods] = [unit, time].map(({ codes, count }) => groupCounts(codes, count));
  const most = Math.min(extent(ofUnits)[0], extent(ofPeriods)[0]) - 1;
  if (wanted <= most) return;
  const thin = [
    ...range(unit.count).flatMap((i) => (ofUnits[i] <= wanted ? `${unit.name} ${quoted(unit.display(i))}` : [])),
    ...range(time.count).flatMap((t) => (ofPeriods[t] <= wanted ? `${time.name} ${time.labels[t]}` : [])),
  ];
  throw new InputError(
    wanted >= Math.min(unit.count, time.count)
      ? `${quoted(name)} is ${wanted}, but there must be fewer factors than series (${unit.count}) and periods (${time.count}).`
      : `To fit ${counted(wanted, 'factor')}, each series and period needs more observations than that, but there are too few ` +
          `for ${listed(thin)}. Drop those, or lower ${quoted(name)}.`,
    most > 0 ? [{ label: `Use ${most}`, patch: { options: { [name]: most } } }] : [],
  );
}

function standardized(raw: Matrix, { unit }: Panel): Matrix {
  const { x, scales } = standardize(raw, { standardize: 'scale' });
  const flat = range(unit.count).filter((i) => scales[i] === 0);
  if (flat.length === 0) return x;
  throw new InputError(
    `A constant series cannot be standardized: ${unit.name} ${listedLevels(unit, flat)}. ` +
      'Drop it, or turn "standardize" off.',
    [{ label: 'Drop those series', patch: { sample: { excludeUnits: flat.map((i) => unit.labels[i]) } } }],
  );
}

export function prepareSeries(given: Frame, options: Options, notes: Notes): SeriesPanel {
  const { data, panel, y } = readCells(given, notes);
  requireRoom(panel, options);
  const raw = wide(panel, y);
  if (!panel.balanced) {
    if (options.smooth)
      requireBalanced(panel, 'Standard errors need every cell: drop those series, or turn "smooth" off.');
    if (options.forecast) requireBalanced(panel, 'A forecast needs every cell: drop those series, or leave it out.');
    notes.warn(
      `The panel lacks ${counted(raw.data.length - data.rows, 'cell')}. Absent cells are left out of every regression and of ` +
        'the mean loss, and the factors are not compared with principal components.',
    );
  }
  return { ...panel, raw, x: options.standardize ? standardized(raw, panel) : raw, observations: data.rows };
}
