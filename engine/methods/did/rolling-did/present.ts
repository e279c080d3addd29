import type { Figure, Mark } from '../../../contract/figure';
import { eventStudyFigure, periodAxis } from '../../../contract/figures';
import type { Presentation, Row } from '../../../contract/result';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { dot, product, sum } from '../../../numerics/vector';
import { averageFigures, cohortPanels } from '../cells/cohort-tables';
import type { Cells } from './cells';
import type { RollingPanel } from './prepare';

/** For each cohort, the mean transformed outcome of its units and of its controls. */
function transformedPaths({ time }: RollingPanel, { cells, comparisons }: Cells): Figure[] {
  const points = comparisons.flatMap(({ cells: places, outcomes, sample }) => {
    const groups = [sample.treated, sample.treated.map((treated) => 1 - treated)].map((member) =>
      product(member, sample.weights),
    );
    return places.map((place, at) => ({
      ...cells[place],
      means: groups.map((weights) => (sum(weights) > 0 ? dot(weights, outcomes[at]) / sum(weights) : null)),
    }));
  });
  return [...new Set(cells.map(({ start }) => start))].map((start) => {
    const own = points.filter((point) => point.start === start && point.period >= start);
    const line = (side: number, name: string): Mark => ({
      kind: 'line',
      name,
      dots: true,
      tone: side ? 'contrast' : 'accent',
      x: own.map(({ period }) => period),
      y: own.map(({ means }) => means[side]),
    });
    return {
      id: `transformed-${time.calendar.label(start)}`,
      title: `First treated in ${time.calendar.label(start)}`,
      group: 'Mean outcome above the baseline',
      x: periodAxis(time),
      y: { label: 'Transformed outcome' },
      marks: [line(0, 'Treated'), line(1, 'Controls')],
    };
  });
}

interface Shown {
  readonly effect: readonly EstimateRow[];
  readonly event?: readonly Row[];
  readonly cohort: readonly Row[];
  readonly calendar?: readonly Row[];
}

/** `cellRows` has one row for each cell, placebos included. */
export function present(
  panel: RollingPanel,
  built: Cells,
  { effect, event, cohort, calendar = [] }: Shown,
  cellRows: readonly Row[],
  outcome: string,
  level: number,
): Presentation {
  const caption = 'Leads are placebos: the first half of the periods before treatment is their baseline.';
  return {
    headline: `The average effect on the treated is ${describeEstimate(effect[0], level)}.`,
    figures: [
      ...(event ? [eventStudyFigure(event, outcome, { id: 'event-study', title: 'Event study', caption })] : []),
      ...cohortPanels(built.cells, cellRows, panel.time.calendar, panel.time.name),
      ...averageFigures({ cohort, calendar }),
      ...transformedPaths(panel, built),
    ],
  };
}
