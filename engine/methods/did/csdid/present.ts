import type { Figure, Mark } from '../../../contract/figure';
import { eventStudyFigure, fieldValues } from '../../../contract/figures';
import type { Presentation, Row } from '../../../contract/result';
import { percent, rounded } from '../../../contract/wording';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { averageFigures, cohortPanels, type CohortTable } from '../cells/cohort-tables';
import type { Analysis } from './analysis';
import type { Setting } from './jackknife';

/** Figure 1 of Karim, Nielsen, MacKinnon and Webb (2026). */
function leaveOneOutFigure(rows: readonly Row[], estimate: number, clusterName: string): Figure {
  const points = (treated: number, name: string): Mark => {
    const own = rows.filter((row) => row.treated === treated && row.estimate !== undefined);
    return {
      kind: 'points',
      name,
      tone: treated ? 'accent' : 'contrast',
      hollow: !treated,
      x: fieldValues(own, 'observations'),
      y: fieldValues(own, 'estimate'),
      labels: own.map((row) => `Without ${clusterName} ${row.label ?? row.term}`),
    };
  };
  return {
    id: 'leave-one-out',
    title: 'Leaving out one cluster',
    caption: 'A point far from the line is a cluster on which the estimate leans.',
    x: { label: `Observations in the ${clusterName} left out` },
    y: { label: 'Overall effect' },
    marks: [
      { kind: 'rule', y: estimate, label: 'Full sample' },
      points(0, 'Untreated cluster'),
      points(1, 'Treated cluster'),
    ],
  };
}

type Tables = Record<CohortTable | 'effect' | 'tests', readonly Row[]> & { readonly leaveOneOut?: readonly Row[] };

export function present({ plan }: Analysis, { data, options, clusters }: Setting, tables: Tables): Presentation {
  const effect = tables.effect[0] as EstimateRow;
  const [test] = tables.tests;
  const caption = [
    `${percent(options.level)} intervals${options.inference === 'bootstrap' ? ', pointwise and simultaneous' : ''}.`,
    options.basePeriod === 'varying' && 'Leads are one-period changes.',
    test && `Joint pre-trend test: p = ${rounded(test.p as number)}.`,
  ];
  const heading = { id: 'event-study', title: 'Event study', caption: caption.filter(Boolean).join(' ') };
  const time = data.time();
  return {
    headline: `The average effect on the treated is ${describeEstimate(effect, options.level)}.`,
    figures: [
      ...(tables.event.length ? [eventStudyFigure(tables.event, data.label('outcome'), heading)] : []),
      ...(tables.leaveOneOut ? [leaveOneOutFigure(tables.leaveOneOut, effect.estimate, clusters.name)] : []),
      ...averageFigures(tables),
      ...cohortPanels(plan.cells, tables.groupTime, time.calendar, time.name),
    ],
  };
}
