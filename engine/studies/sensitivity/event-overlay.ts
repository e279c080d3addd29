import type { Figure, Mark } from '../../contract/figure';
import { fieldValues } from '../../contract/figures';
import type { Result, Row } from '../../contract/result';
import { listed } from '../../contract/wording';
import { ascendingSet } from '../../numerics/vector';

const MOST_LINES = 7;

/** One estimator's effects by event time. `rebasable` says that leads and lags share a base, whichever it is. */
export interface EventSeries {
  readonly name: string;
  readonly result: Result;
  readonly rebasable: boolean;
}

interface Path {
  readonly name: string;
  readonly rows: readonly Row[];
  readonly times: readonly number[];
  readonly values: readonly number[];
  readonly reference?: number;
}

/** Some methods count event time in time's own units; here it is always in periods. Binned ends are not single periods. */
function pathOf({ name, result }: EventSeries, step: number): Path {
  const all = (result.tables.event ?? []).filter(
    ({ term, estimate }) => Number.isFinite(Number(term)) && typeof estimate === 'number',
  );
  const inPeriods = (unit: number): boolean =>
    all.every(({ term }) => Math.abs(Number(term) / unit - Math.round(Number(term) / unit)) < 1e-6);
  const unit = (step > 1 ? inPeriods(step) : !inPeriods(1)) ? step : 1;
  const rows = all.filter(({ binned }) => !binned);
  const [reference] = result.eventStudy?.references ?? [];
  return {
    name,
    rows,
    times: rows.map(({ term }) => Math.round(Number(term) / unit)),
    values: rows.map(({ estimate }) => estimate as number),
    reference: reference === undefined ? undefined : Math.round(reference / unit),
  };
}

/** Paths that coincide share a line. */
function distinct(paths: readonly Path[]): Path[] {
  const byShape = new Map<string, Path>();
  for (const path of paths) {
    const size = Math.max(...path.values.map(Math.abs)) || 1;
    const shape = path.values.map((value, place) => `${path.times[place]}:${Math.round((1e6 * value) / size)}`).join();
    if (!byShape.has(shape)) byShape.set(shape, path);
  }
  return [...byShape.values()];
}

function overlay(
  id: string,
  title: string,
  caption: string,
  all: readonly Path[],
  label: string,
  tones: readonly string[],
  band?: Mark,
): Figure[] {
  const unique = distinct(all);
  const paths = unique.slice(0, MOST_LINES);
  if (paths.length < 2) return [];
  const times = ascendingSet(paths.flatMap((path) => path.times));
  const lines = paths.map(({ name, times: x, values: y }): Mark => ({
    kind: 'line',
    name,
    tone: tones.indexOf(name),
    dots: times.length < 30,
    x,
    y,
  }));
  const hidden = [
    unique.length < all.length ? 'Estimators that coincide share a line.' : '',
    unique.length > paths.length ? `Not drawn: ${listed(unique.slice(MOST_LINES).map(({ name }) => name))}.` : '',
  ];
  return [
    {
      id,
      title,
      caption: [caption, ...hidden].filter(Boolean).join(' '),
      x: { label: 'Periods since treatment', ticks: times.map((value) => ({ value, label: String(value) })) },
      y: { label },
      marks: [
        { kind: 'rule', y: 0 },
        ...(times[0] < 0 ? [{ kind: 'rule' as const, x: -0.5 }] : []),
        ...(band ? [band] : []),
        ...lines,
      ],
    },
  ];
}

/**
 * Methods measure leads in ways that cannot be compared (Roth 2024, "Interpreting event-studies from recent
 * difference-in-differences methods"). Those with one base are moved to a common one; the rest show only their lags.
 */
export function eventOverlays(series: readonly EventSeries[], step: number, label: string): Figure[] {
  const paths = series.map((one) => pathOf(one, step));
  const base = paths[0]?.reference ?? -1;
  const rebased = paths.flatMap((path, place) => {
    const level = path.values[path.times.indexOf(base)];
    return series[place].rebasable && level !== undefined
      ? [{ ...path, values: path.values.map((value) => value - level) }]
      : [];
  });
  const lagsOf = ({ times, values, ...path }: Path): Path => ({
    ...path,
    times: times.filter((time) => time >= 0),
    values: values.filter((_, place) => times[place] >= 0),
  });
  const lags = paths.map(lagsOf).filter(({ times }) => times.length > 1);
  const tones = [...new Set([...distinct(rebased), ...distinct(lags)].map(({ name }) => name))];
  const [own] = paths;
  const ends = (end: string): (number | null)[] =>
    fieldValues(own.rows, end).map((value, place) => (own.times[place] === base ? 0 : value));
  const band: Mark | undefined =
    own?.reference === base && series[0].rebasable
      ? { kind: 'band', name: own.name, tone: 0, x: own.times, lower: ends('lower'), upper: ends('upper') }
      : undefined;
  const apart = paths.filter(({ name, times }) => times.length && !rebased.some((path) => path.name === name));
  const left = apart.length ? ' Estimators whose leads have no such base are in the next figure only.' : '';
  return [
    ...overlay(
      'event-studies',
      'Event studies on a common base',
      `Every path is measured from period ${base}.${band ? ' The band is this analysis’s pointwise interval.' : ''}${left}`,
      rebased,
      label,
      tones,
      band,
    ),
    ...overlay(
      'effects-over-time',
      'Effects after treatment, each on its own base',
      'Some compare with the last untreated period, others with all of them, a trend or a fitted counterfactual.',
      lags,
      label,
      tones,
    ),
  ];
}
