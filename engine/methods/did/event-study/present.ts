import type { Figure } from '../../../contract/figure';
import { eventStudyFigure, fieldValues, intervalMark } from '../../../contract/figures';
import type { Presentation, Row } from '../../../contract/result';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import type { Frame } from '../../../panel/frame';
import { describePretrend } from '../pretrend-wording';
import { estimatorLabels, type Options } from './options';

interface Findings {
  readonly effect: readonly EstimateRow[];
  readonly event: readonly EstimateRow[];
  readonly tests: readonly Row[];
}

function overlayFigure(own: readonly Row[], other: readonly Row[], outcome: string, { estimator }: Options): Figure {
  const base = eventStudyFigure(
    own.filter((row) => row.reference),
    outcome,
    { id: 'estimators', title: 'Both estimators' },
  );
  const estimates = own
    .filter((row) => !row.reference)
    .map(({ bandLower: _lower, bandUpper: _upper, ...row }) => row as Row);
  const [twfe, sunAbraham] = estimator === 'twfe' ? [estimates, other] : [other, estimates];
  const step = Math.min(...own.slice(1).map(({ term }, place) => Number(term) - Number(own[place].term)));
  const shifted = (rows: readonly Row[], side: number): number[] =>
    rows.map(({ term }) => Number(term) + 0.12 * side * step);
  return {
    ...base,
    x: eventStudyFigure(own, outcome).x,
    marks: [
      ...base.marks,
      intervalMark(twfe, shifted(twfe, -1), { name: estimatorLabels.twfe, tone: 'contrast' }),
      intervalMark(sunAbraham, shifted(sunAbraham, 1), { name: estimatorLabels.sunAbraham, tone: 'accent' }),
    ],
  };
}

function mainFigure({ event, tests }: Findings, outcome: string, { estimator, level }: Options): Figure {
  const title = `Event study: ${estimatorLabels[estimator].replace('Two', 'two')}`;
  const caption = `${describePretrend(tests, level)} The number under each point counts its treated units.`.trim();
  const figure = eventStudyFigure(event, outcome, { id: 'event-study', title, caption });
  const x = event.map(({ term }) => Number(term));
  return { ...figure, marks: [...figure.marks, { kind: 'counts', x, counts: fieldValues(event, 'units') }] };
}

const unitsFigure = (event: readonly Row[]): Figure => ({
  id: 'units',
  title: 'Treated units behind each point',
  caption: 'Where the bars change, so does the mix of cohorts that an estimate describes.',
  x: eventStudyFigure(event, '').x,
  y: { label: 'Units' },
  marks: [{ kind: 'bars', tone: 'muted', x: event.map(({ term }) => Number(term)), y: fieldValues(event, 'units') }],
});

export function present(
  findings: Findings,
  other: readonly Row[] | undefined,
  data: Frame,
  options: Options,
): Presentation {
  const outcome = data.label('outcome');
  const { effect, event } = findings;
  return {
    headline: `Over the treated periods, the average effect on ${data.name('outcome')} is ${describeEstimate(effect[0], options.level)}.`,
    figures: [
      mainFigure(findings, outcome, options),
      ...(other ? [overlayFigure(event, other, outcome, options)] : []),
      unitsFigure(event),
    ],
  };
}
