import type { Figure, Mark, Tone } from '../../contract/figure';
import { forestFigure, periodAxis } from '../../contract/figures';
import type { Row } from '../../contract/result';
import { counted, rounded } from '../../contract/wording';
import { difference, extent, range } from '../../numerics/vector';
import type { TimeAxis } from '../../panel/time-axis';
import type { DonorPanel } from './design';
import { rootMeanSquare } from './gaps';
import type { Study } from './treated';

type Heading = Pick<Figure, 'id' | 'title' | 'caption' | 'group'>;
type LineStyle = { name?: string; tone?: Tone; dashed?: boolean; faint?: boolean; labels?: string[] };

/** More lines or bars than this add nothing that the eye can use. */
const MOST_LINES = 100;
const MOST_BARS = 40;

export const lineOver = (time: TimeAxis, values: ArrayLike<number>, style: LineStyle): Mark => ({
  kind: 'line',
  x: Array.from(time.values),
  y: Array.from(values),
  ...style,
});

/** Halfway between the period at `position` and the one before it. */
export const boundary = ({ values }: TimeAxis, position: number): number =>
  (values[position - 1] + values[position]) / 2;

export const treatmentRule = (time: TimeAxis, start: number): Mark => ({
  kind: 'rule',
  x: boundary(time, start),
  label: 'Treatment',
});

/** Grey lines under one legend entry, each named in its tooltip; evenly thinned when there are very many. */
export function backgroundLines(
  time: TimeAxis,
  name: string,
  series: readonly { name: string; values: ArrayLike<number> }[],
): Mark[] {
  const every = Math.ceil(series.length / MOST_LINES);
  const shown = series.filter((_, place) => place % every === 0);
  const legend = every > 1 ? `${name} (${shown.length} of ${series.length})` : name;
  return shown.map((one) =>
    lineOver(time, one.values, { name: legend, tone: 'muted', faint: true, labels: time.labels.map(() => one.name) }),
  );
}

export const legendName = ({ units, name }: Study): string => (units.length > 1 ? 'Treated average' : name);

export const counterfactualOf = ({ observed }: Study, gaps: Float64Array): Float64Array => difference(observed, gaps);

/** The treated series on top of `marks`. */
export function outcomeFigure(study: Study, heading: Heading, marks: readonly Mark[]): Figure {
  const { time, outcomeLabel } = study.panel;
  return {
    ...heading,
    x: periodAxis(time),
    y: { label: outcomeLabel },
    marks: [
      treatmentRule(time, study.start),
      ...marks,
      lineOver(time, study.observed, { name: legendName(study), tone: 'ink' }),
    ],
  };
}

export const counterfactualLine = (study: Study, gaps: Float64Array, name = 'Synthetic'): Mark =>
  lineOver(study.panel.time, counterfactualOf(study, gaps), { name, tone: 'accent', dashed: true });

export const pathFigure = (study: Study, gaps: Float64Array, name = 'Synthetic', under: readonly Mark[] = []): Figure =>
  outcomeFigure(study, { id: 'path', title: `Observed and ${name.toLowerCase()}` }, [
    ...under,
    counterfactualLine(study, gaps, name),
  ]);

export function gapFigure(study: Study, gaps: Float64Array, heading: Heading, under: readonly Mark[] = []): Figure {
  const { time, outcomeLabel } = study.panel;
  return {
    ...heading,
    x: periodAxis(time),
    y: { label: `Gap in ${outcomeLabel}` },
    marks: [
      { kind: 'rule', y: 0 },
      { kind: 'rule', x: boundary(time, study.start), label: under.length ? 'Treatment' : undefined },
      ...under,
      lineOver(time, gaps, { name: under.length ? legendName(study) : undefined, tone: 'accent' }),
    ],
  };
}

/** The treated series against its fit before treatment. */
function preFitFigure(study: Study, gaps: Float64Array): Figure {
  const { panel, start } = study;
  const observed = Array.from(study.observed.subarray(0, start));
  const fitted = observed.map((value, t) => value - gaps[t]);
  const ends = extent([...observed, ...fitted]);
  return {
    id: 'pre-fit',
    title: 'Fit before treatment',
    caption: `One point a period; on the line the fit is exact. Root mean squared gap ${rounded(rootMeanSquare(gaps.subarray(0, start)))}.`,
    x: { label: 'Fitted' },
    y: { label: 'Observed' },
    marks: [
      { kind: 'line', x: ends, y: ends, tone: 'muted', dashed: true },
      { kind: 'points', x: fitted, y: observed, labels: panel.time.labels.slice(0, start), tone: 'accent' },
    ],
  };
}

/** Shown together as small multiples. */
export const grouped = (group: string, figures: readonly Figure[]): Figure[] =>
  figures.map((figure) => ({ ...figure, group }));

export const fitFigures = (study: Study, gaps: Float64Array): Figure[] =>
  grouped('Gap and fit', [
    {
      ...gapFigure(study, gaps, { id: 'gap', title: 'Gap', caption: 'Observed less counterfactual.' }),
      y: { label: 'Gap' },
    },
    preFitFigure(study, gaps),
  ]);

/** The donors in use, largest first. Clicking one takes it out of the pool. */
export function weightsFigure(
  { unit }: DonorPanel,
  donors: readonly number[],
  weights: ArrayLike<number>,
  heading: Heading = { id: 'unit-weights', title: 'Donor weights' },
): Figure {
  const used = range(donors.length).filter((place) => weights[place] !== 0);
  const shown = used.sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a])).slice(0, MOST_BARS);
  const cut = shown.length < used.length ? `; the ${shown.length} largest are shown` : '';
  return {
    ...heading,
    caption: `${used.length} of ${counted(donors.length, 'donor')} in use${cut}.`,
    x: { label: 'Weight' },
    y: { label: '', categories: shown.map((place) => unit.display(donors[place])), units: true },
    marks: [
      {
        kind: 'bars',
        horizontal: true,
        tone: 'accent',
        x: shown.map((place) => weights[place]),
        y: range(shown.length),
      },
    ],
  };
}

/** Counterfactuals fitted before earlier, pretended starts, drawn to the end of the data. */
export function backdatedFigure(study: Study, fits: readonly { position: number; gaps: Float64Array }[]): Figure[] {
  if (fits.length === 0) return [];
  const { time } = study.panel;
  const marks = fits.flatMap(({ position, gaps }, tone): Mark[] => [
    { kind: 'rule', x: boundary(time, position), tone },
    lineOver(time, counterfactualOf(study, gaps), {
      name: `Fitted before ${time.labels[position]}`,
      tone,
      dashed: true,
    }),
  ]);
  const caption = 'A sound fit keeps tracking the observed series from the pretended start up to the true one.';
  return [outcomeFigure(study, { id: 'backdated', title: 'Placebos in time', caption }, marks)];
}

/** The intervals of placebos in time, above the real one. */
export function placeboForest({ panel, start }: Study, placebos: readonly Row[], effect: Row): Figure[] {
  if (placebos.length === 0) return [];
  const rows = [
    ...placebos.map((row) => ({ ...row, label: `Placebo from ${row.term}` })),
    { ...effect, label: `Treated from ${panel.time.labels[start]}` },
  ];
  return [forestFigure({ id: 'placebo-dates', title: 'Placebos in time' }, rows, `Effect on ${panel.outcomeLabel}`)];
}
