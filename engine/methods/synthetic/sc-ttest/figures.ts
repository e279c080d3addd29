import type { Figure, Mark } from '../../../contract/figure';
import { forestFigure } from '../../../contract/figures';
import type { Row } from '../../../contract/result';
import { rowOf } from '../../../numerics/matrix';
import { difference, extent } from '../../../numerics/vector';
import {
  backgroundLines,
  boundary,
  fitFigures,
  outcomeFigure,
  pathFigure,
  placeboForest,
  weightsFigure,
} from '../figures';
import type { Study } from '../treated';
import type { CrossFit } from './cross-fit';

interface Findings {
  readonly fit: CrossFit;
  readonly effect: Row;
  readonly gaps: Float64Array;
  readonly weights: Float64Array;
  readonly placebo: readonly Row[];
  readonly efficiency: readonly { term: string; estimate: number }[];
}

/** One shaded band a block, with a sliver of space between them. */
function blockBands({ panel: { time }, observed }: Study, { folds }: CrossFit, gaps: Float64Array): Mark[] {
  const [low, high] = extent([...observed, ...difference(observed, gaps)]);
  const inset = 0.004 * (time.values[time.count - 1] - time.values[0]);
  return folds.map(({ block }) => ({
    kind: 'band',
    name: 'Held-out blocks',
    tone: 'muted',
    x: [(block.from ? boundary(time, block.from) : time.values[0]) + inset, boundary(time, block.to) - inset],
    lower: [low, low],
    upper: [high, high],
  }));
}

export function tTestFigures(study: Study, { fit, effect, gaps, weights, placebo, efficiency }: Findings): Figure[] {
  const { panel, donors } = study;
  const folds = fit.folds.map(({ postGap, bias }, k) => ({ term: `Fold ${k + 1}`, estimate: postGap - bias }));
  const donorPaths = donors.map((code) => ({ name: panel.unit.display(code), values: rowOf(panel.outcome, code) }));
  const counts = efficiency.map(({ term }) => Number(term));
  return [
    pathFigure(study, gaps, 'Counterfactual', blockBands(study, fit, gaps)),
    forestFigure(
      { id: 'folds', title: 'The folds and their mean' },
      [...folds, { ...effect, label: 'Mean' }],
      `Effect on ${panel.outcomeLabel}`,
    ),
    weightsFigure(panel, donors, weights, { id: 'unit-weights', title: 'Donor weights, averaged over folds' }),
    ...fitFigures(study, gaps),
    outcomeFigure(
      study,
      { id: 'donors', title: 'The treated unit among the donors' },
      backgroundLines(panel.time, 'Donors', donorPaths),
    ),
    ...placeboForest(study, placebo, effect),
    {
      id: 'efficiency',
      title: 'Efficiency by number of folds',
      caption:
        'The shortest possible interval over the expected one. With a long pre-treatment period, aim for 80 to 90%.',
      x: { label: 'Folds', ticks: counts.map((value) => ({ value, label: String(value) })) },
      y: { label: 'Relative efficiency (%)' },
      marks: [
        { kind: 'rule', x: fit.folds.length, label: 'Chosen' },
        { kind: 'line', dots: true, tone: 'accent', x: counts, y: efficiency.map(({ estimate }) => 100 * estimate) },
      ],
    },
  ];
}
