import type { Figure, Mark } from '../contract/figure';
import { histogramMark, periodAxis } from '../contract/figures';
import { counted } from '../contract/wording';
import { extent, groupCounts, median, range, thinned } from '../numerics/vector';
import { NEVER } from '../panel/adoption';
import { type Factor, rankValues } from '../panel/factor';
import { cohortLabel, type Timing } from './timing';

const MOST_MAP_LINES = 300;
const MOST_PATHS = 7;
const MOST_NAMED_BARS = 25;

function placesOf(shown: readonly number[], count: number): Int32Array {
  const places = new Int32Array(count).fill(-1);
  shown.forEach((code, place) => (places[code] = place));
  return places;
}

/** Units by periods, earliest adopters first. A cell with no row is blank. */
export function timingMap({ unit, time, treated, starts, hasTreatment }: Timing, outcome?: Float64Array): Figure {
  const order = range(unit.count).sort((a, b) => (starts[a] === starts[b] ? a - b : starts[a] - starts[b]));
  const adopters = order.filter((code) => starts[code] !== NEVER);
  // A few treated units among thousands must not be thinned away.
  const whole = adopters.length <= MOST_MAP_LINES / 5 ? adopters.length : 0;
  const units = [...order.slice(0, whole), ...thinned(order.slice(whole), MOST_MAP_LINES - whole)];
  const periods = thinned(range(time.count), MOST_MAP_LINES);
  const [lineOf, columnOf] = [placesOf(units, unit.count), placesOf(periods, time.count)];
  const classes = hasTreatment ? ['Untreated', 'Treated'] : ['Observed'];
  const missingClass = classes.length;
  const values = units.map(() => periods.map((): number | null => null));
  treated.forEach((status, row) => {
    const [line, column] = [values[lineOf[unit.codes[row]]], columnOf[time.codes[row]]];
    if (!line || column < 0) return;
    // Of several rows in one cell, any with a value counts.
    if (!Number.isNaN(status) && !Number.isNaN(outcome?.[row] ?? 0))
      line[column] = line[column] === 1 && hasTreatment ? 1 : status;
    else line[column] ??= missingClass;
  });
  const caption = [
    values.some((line) => line.includes(null)) && 'A blank cell has no row.',
    units.length < unit.count &&
      `${units.length} of ${counted(unit.count, 'unit')} are shown, evenly spaced${whole ? ' among the untreated' : ''}.`,
    periods.length < time.count && `${periods.length} evenly spaced periods are shown.`,
  ];
  return {
    id: 'timing-map',
    title: hasTreatment ? 'Who is treated when' : 'Who is observed when',
    caption: caption.filter(Boolean).join(' ') || undefined,
    x: { label: time.name, categories: periods.map((period) => time.labels[period]) },
    y: { label: unit.name, categories: units.map((code) => unit.display(code)) },
    marks: [
      {
        kind: 'heatmap',
        values,
        classes: values.some((line) => line.includes(missingClass)) ? [...classes, 'Missing value'] : classes,
      },
    ],
  };
}

/** The mean outcome of each cohort in each period, with a dot where its treatment starts. */
export function outcomePaths(
  { unit, time, starts, hasTreatment }: Timing,
  outcome: Float64Array,
  outcomeName: string,
): Figure {
  const { codes, distinct } = rankValues(starts);
  const sizes = groupCounts(codes, distinct.length);
  const adopting = range(distinct.length).filter((cohort) => distinct[cohort] !== NEVER);
  const largest = [...adopting].sort((a, b) => sizes[b] - sizes[a] || a - b).slice(0, MOST_PATHS);
  const shown = range(distinct.length).filter((cohort) => largest.includes(cohort) || distinct[cohort] === NEVER);
  const lineOf = placesOf(shown, distinct.length);
  const [sums, counts] = [0, 1].map(() => new Float64Array(shown.length * time.count));
  outcome.forEach((value, row) => {
    const line = lineOf[codes[unit.codes[row]]];
    if (line < 0 || Number.isNaN(value)) return;
    sums[line * time.count + time.codes[row]] += value;
    counts[line * time.count + time.codes[row]]++;
  });
  const x = Array.from(time.values);
  const marks = shown.flatMap((cohort, line): Mark[] => {
    const y = x.map((_, t) =>
      counts[line * time.count + t] ? sums[line * time.count + t] / counts[line * time.count + t] : null,
    );
    if (!hasTreatment) return [{ kind: 'line', tone: 'accent', x, y }];
    const name = cohortLabel(time, distinct[cohort]);
    if (distinct[cohort] === NEVER) return [{ kind: 'line', name, tone: 'ink', dashed: true, x, y }];
    const start = x.findIndex((position) => position >= distinct[cohort]);
    const dot: Mark[] = start < 0 ? [] : [{ kind: 'points', name, tone: line, x: [x[start]], y: [y[start]] }];
    return [{ kind: 'line', name, tone: line, x, y }, ...dot];
  });
  const some =
    adopting.length > MOST_PATHS ? ` The ${MOST_PATHS} largest of ${adopting.length} cohorts are shown.` : '';
  return {
    id: 'outcome-paths',
    title: hasTreatment ? 'Outcome paths by cohort' : 'Outcome over time',
    caption: hasTreatment ? `Unweighted means. A dot marks the first treated period.${some}` : 'Unweighted means.',
    x: periodAxis(time),
    y: { label: outcomeName },
    marks,
  };
}

function namedBars(
  labels: readonly string[],
  sizes: readonly number[],
  across: string,
  of: string,
): Pick<Figure, 'x' | 'y' | 'marks'> {
  return {
    x: { label: of },
    y: { label: across, categories: labels },
    marks: [{ kind: 'bars', tone: 'accent', horizontal: true, x: sizes, y: [...sizes.keys()] }],
  };
}

/** Units in each cohort; rows, for repeated cross-sections. */
export function cohortSizes({ data, unit, time, starts }: Timing): Figure {
  const { codes, distinct } = rankValues(starts);
  const sizes = Array.from(
    groupCounts(data.has('unit') ? codes : unit.codes.map((code) => codes[code]), distinct.length),
  );
  const labels = Array.from(distinct, (start) => cohortLabel(time, start));
  const [heading, of] = [{ id: 'cohort-sizes', title: 'Cohort sizes' }, data.has('unit') ? 'Units' : 'Rows'];
  if (sizes.length <= MOST_NAMED_BARS) return { ...heading, ...namedBars(labels, sizes, 'First treated', of) };
  const marks: Mark[] = [{ kind: 'bars', tone: 'accent', x: [...sizes.keys()], y: sizes }];
  return { ...heading, x: { label: 'First treated', categories: labels }, y: { label: of }, marks };
}

export function clusterSizes(cluster: Factor): Figure {
  const sizes = groupCounts(
    cluster.codes.filter((code) => code >= 0),
    cluster.count,
  );
  const [least, most] = extent(sizes);
  const spread =
    least === most
      ? `each of ${counted(least, 'row')}`
      : `of ${least} to ${counted(most, 'row')}; the median is ${median(sizes)}`;
  const heading = {
    id: 'cluster-sizes',
    title: 'Cluster sizes',
    caption: `${counted(cluster.count, 'cluster')} by ${cluster.name}, ${spread}.`,
  };
  if (cluster.count > MOST_NAMED_BARS) {
    const marks = [
      histogramMark(sizes, { tone: 'accent', bins: Math.min(30, most - least + 1), limits: [least - 0.5, most + 0.5] }),
    ];
    return { ...heading, x: { label: 'Rows in the cluster' }, y: { label: 'Clusters' }, marks };
  }
  const order = range(cluster.count).sort((a, b) => sizes[b] - sizes[a] || a - b);
  return {
    ...heading,
    ...namedBars(
      order.map((code) => cluster.display(code)),
      order.map((code) => sizes[code]),
      cluster.name,
      'Rows',
    ),
  };
}
