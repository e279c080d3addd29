import { InputError } from '../../../contract/errors';
import { listed, quoted } from '../../../contract/wording';
import { entry, type Matrix, rowOf, scaleRows } from '../../../numerics/matrix';
import { rowGram } from '../../../numerics/products';
import { norm, quantileOfSorted, range, tabulate } from '../../../numerics/vector';
import { type Factor, listedLevels } from '../../../panel/factor';
import type { Frame } from '../../../panel/frame';
import { perUnit } from '../../../panel/panel-index';
import type { SpatialOptions } from './options';

/** Between two different units. */
export type Distance = (first: number, second: number) => number;

const rowNorms = (a: Matrix): Float64Array => tabulate(a.rows, (i) => norm(rowOf(a, i)));

/** Not centred (Section 4). */
export const correlationsOf = (residuals: Matrix): Matrix =>
  rowGram(
    scaleRows(
      residuals,
      rowNorms(residuals).map((size) => (size > 0 ? 1 / size : 0)),
    ),
  );

export function correlationDistance(residuals: Matrix, unit: Factor): Distance {
  const sizes = rowNorms(residuals);
  const floor = 1e-9 * norm(sizes);
  const exact = range(unit.count).filter((i) => sizes[i] <= floor);
  if (exact.length) {
    throw new InputError(
      `The residuals of ${listedLevels(unit, exact)} are all zero, so they have no correlation ` +
        'with other units. Drop them, use fewer factors, or choose a physical distance.',
    );
  }
  const correlations = correlationsOf(residuals);
  return (i, k) => Math.max(0, Math.min(1 / Math.abs(entry(correlations, i, k)), 100) - 1);
}

const EARTH_RADIUS_KM = 6371;

function greatCircle(names: readonly string[], coordinates: readonly Float64Array[]): Distance {
  if (coordinates.length !== 2 || coordinates[0].some((degrees) => Math.abs(degrees) > 90)) {
    throw new InputError(
      'Great-circle distance needs two coordinates in degrees: the latitude (from -90 to 90), then the longitude. ' +
        `Check ${listed(names.map(quoted))}.`,
    );
  }
  const [latitude, longitude] = coordinates.map((degrees) => degrees.map((value) => (value * Math.PI) / 180));
  const haversine = (angle: number): number => Math.sin(angle / 2) ** 2;
  return (i, k) => {
    const across = Math.cos(latitude[i]) * Math.cos(latitude[k]) * haversine(longitude[i] - longitude[k]);
    return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, haversine(latitude[i] - latitude[k]) + across)));
  };
}

function suppliedDistance(rows: readonly (readonly number[])[], unit: Factor): Distance {
  if (rows.length !== unit.count || rows.some((row) => row.length !== unit.count)) {
    throw new InputError(
      `The "distance" matrix must be ${unit.count} by ${unit.count}: a row and a column for each unit, in order of id.`,
    );
  }
  rows.forEach((row, i) => {
    const k = row.findIndex((value, other) => Math.abs(value - rows[other][i]) > 1e-9 * value);
    if (k >= 0)
      throw new InputError(
        `The "distance" matrix must be symmetric, but it differs between row ${i + 1} and row ${k + 1}.`,
      );
  });
  return (i, k) => rows[i][k];
}

/** Undefined when distance is to be learnt from the residuals. */
export function physicalDistance(
  data: Frame,
  unit: Factor,
  distance: SpatialOptions['distance'],
): Distance | undefined {
  if (distance === 'correlation') return undefined;
  if (typeof distance !== 'string') return suppliedDistance(distance, unit);
  const names = data.names('coordinates');
  if (names.length === 0) {
    throw new InputError(
      `The distance ${quoted(distance)} needs columns of coordinates. Choose them, or use correlations.`,
      [{ label: 'Use residual correlations', patch: { options: { distance: 'correlation' } } }],
    );
  }
  const coordinates = names.map((name) => {
    const values = perUnit(unit, data.numbersIn(name), name);
    const lacking = range(unit.count).filter((i) => Number.isNaN(values[i]));
    if (lacking.length === 0) return values;
    throw new InputError(
      `The coordinate ${quoted(name)} is missing for ${listedLevels(unit, lacking)}. Fill it in, or drop those units.`,
    );
  });
  if (distance === 'greatCircle') return greatCircle(names, coordinates);
  return (i, k) => Math.sqrt(coordinates.reduce((total, values) => total + (values[i] - values[k]) ** 2, 0));
}

export const CORRELATION_GRID = [4, 5, 6, 7, 8, 9];

/** The 2% to 30% quantiles of the distances between pairs. */
export function quantileGrid(distance: Distance, units: number): number[] {
  const all = new Float64Array((units * (units - 1)) / 2);
  for (let i = 0, at = 0; i < units; i++) for (let k = 0; k < i; k++) all[at++] = distance(i, k);
  all.sort();
  const grid = [0.02, 0.05, 0.1, 0.15, 0.2, 0.3]
    .map((share) => quantileOfSorted(all, share))
    .filter((value) => value > 0);
  if (grid.length) return grid;
  throw new InputError(
    'Too many pairs of units are at distance zero to form a grid of bandwidths. Give the bandwidths as numbers.',
  );
}
