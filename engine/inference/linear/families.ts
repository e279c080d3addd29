import { type Matrix, matrix, scaleColumns, submatrix, tabulateMatrix } from '../../numerics/matrix';
import { multiply, multiplyTransposed, rowGram, sandwich } from '../../numerics/products';
import { range, sum, tabulate } from '../../numerics/vector';
import { above, type Adjustment } from './adjustment';
import type { ClusteredDesign } from './clustered-design';

// Inside one cluster an event dummy is usually the same column as a period's dummy. Such twins count as one coordinate,
// so the clusters of a cohort share about as many coordinates as there are periods, however many dummies the model has.

const CHUNK = 256;
const MOST_FAMILIES = 60;
const MOST_COORDINATES = 100;
const MOST_HELD_NUMBERS = 2e7;
/** A coordinate is its first column times this, plus its twin or else itself. */
const BASE = 2 ** 15;

export interface Pattern {
  readonly count: number;
  readonly adjustment: () => Adjustment;
  /** One of the clusters that have this design. */
  readonly cluster: number;
}

/** The clusters, with those of equal design counted together. */
export interface Population {
  readonly design: ClusteredDesign;
  readonly patterns: readonly Pattern[];
  /** The rows that turn the shared loadings on these columns into k. */
  toLoadings(columns: Int32Array): Matrix;
  /** The sign of each coordinate in the inner product of two k. */
  readonly signs: Float64Array;
}

/** Some patterns' parts, as linear and quadratic forms in a contrast's coordinates. */
export interface Chunk {
  readonly counts: Float64Array;
  /** Coordinates by patterns and loadings, times the root of each count. */
  readonly loadings: Matrix;
  /** Patterns by lower triangles: P_gg, and its low-rank part. */
  readonly whole: Matrix;
  readonly lowRank: Matrix;
}

/** Patterns that have most of their coordinates in common. */
export interface Family {
  /** Turns loadings into k. */
  readonly map: Matrix;
  readonly chunks: readonly (() => Chunk)[];
  /** Directions over the whole design, in this family's coordinates. */
  localize(directions: Matrix): Matrix;
}

const firstColumn = (coordinate: number): number => Math.floor(coordinate / BASE);

/** The function that gives a cluster's coordinates, ascending. */
function coordinateFinder({ fit, layout, slots, rowsOf, columnsOf }: ClusteredDesign): (cluster: number) => number[] {
  const { others, offsets } = layout;
  const last = others.length - 1;
  return (cluster) => {
    const rows = rowsOf(cluster);
    const columns = columnsOf(rows);
    // The one column that shares a column's rows; -1 before any is met, and -2 when there are several.
    const partners = new Array<number>(columns.length).fill(-1);
    const meet = (a: number, b: number): number => (partners[a] = partners[a] === -1 || partners[a] === b ? b : -2);
    for (let i = 0; fit.indicators && last > 0 && i < rows.length; i++) {
      const a = slots[offsets[0] + others[0].codes[rows[i]]];
      const b = slots[offsets[last] + others[last].codes[rows[i]]];
      meet(a, b);
      meet(b, a);
    }
    const coordinates: number[] = [];
    partners.forEach((partner, place) => {
      const twin = partner >= 0 && partners[partner] === place ? partner : place;
      if (twin >= place) coordinates.push(columns[place] * BASE + columns[twin]);
    });
    return coordinates;
  };
}

interface Gathering {
  /** Each coordinate's place. */
  readonly places: Map<number, number>;
  readonly members: { readonly pattern: Pattern; readonly coordinates: readonly number[] }[];
}

function gather({ design, patterns }: Population): Gathering[] | undefined {
  const coordinatesOf = coordinateFinder(design);
  const gatherings: Gathering[] = [];
  for (const pattern of patterns) {
    const coordinates = coordinatesOf(pattern.cluster);
    let home = gatherings.find(
      ({ places }) =>
        2 * coordinates.filter((one) => places.has(one)).length > Math.min(coordinates.length, places.size),
    );
    if (!home) gatherings.push((home = { places: new Map(), members: [] }));
    for (const one of coordinates) if (!home.places.has(one)) home.places.set(one, home.places.size);
    if (gatherings.length > MOST_FAMILIES || home.places.size > MOST_COORDINATES) return undefined;
    home.members.push({ pattern, coordinates });
  }
  return gatherings;
}

/** `metric` gives the inner product of two k from their loadings. */
function chunkOf({ places, members }: Gathering, metric: Matrix): Chunk {
  const [size, width] = [places.size, metric.rows];
  const loadings = matrix(size, members.length * width);
  const [whole, lowRank] = [0, 1].map(() => matrix(members.length, (size * (size + 1)) / 2));
  members.forEach(({ pattern, coordinates }, member) => {
    const { columns, load } = pattern.adjustment();
    const picks = matrix(size, columns.length);
    const to = coordinates.map((one) => places.get(one)!);
    const from = coordinates.map((one) => columns.indexOf(firstColumn(one)));
    for (let i = 0; i < to.length; i++) picks.data[to[i] * columns.length + from[i]] = 1;
    const { shared, own, ownScale } = load(picks);
    const local = matrix(size, width);
    const root = Math.sqrt(pattern.count);
    for (let row = 0; row < size; row++) {
      for (let half = 0; half * size < width; half++) {
        for (let i = 0; i < to.length; i++) {
          const value = shared.data[row * shared.cols + half * columns.length + from[i]];
          local.data[row * width + half * size + to[i]] = value;
          loadings.data[row * loadings.cols + member * width + half * size + to[i]] = root * value;
        }
      }
    }
    const [common, separate] = [sandwich(local, metric).data, rowGram(own).data];
    for (let i = 0, cell = member * whole.cols; i < size; i++) {
      for (let j = 0; j <= i; j++, cell++) {
        lowRank.data[cell] = common[i * size + j];
        whole.data[cell] = common[i * size + j] + ownScale * separate[i * size + j];
      }
    }
  });
  return { counts: tabulate(members.length, (member) => members[member].pattern.count), loadings, whole, lowRank };
}

/** Undefined where the clusters have too little in common. */
export function familiesOf(population: Population): Family[] | undefined {
  let room = MOST_HELD_NUMBERS;
  return gather(population)?.map(({ places, members }) => {
    const groups = [...places.keys()].map((one) => [...new Set([firstColumn(one), one % BASE])]);
    const columns = Int32Array.from(groups.flat());
    const owners = groups.flatMap((group, place) => group.map(() => place));
    const fold = tabulateMatrix(places.size, columns.length, (place, column) => Number(owners[column] === place));
    const rows = population.toLoadings(columns);
    const map = range(rows.rows / columns.length)
      .map((half) => range(columns.length).map((column) => half * columns.length + column))
      .map((part) => multiply(fold, submatrix(rows, part)))
      .reduce((top, bottom) => above(top, bottom));
    const metric = multiplyTransposed(scaleColumns(map, population.signs), map);
    const chunks = range(Math.ceil(members.length / CHUNK)).map((place) => {
      let held: Chunk | undefined;
      return (): Chunk => {
        if (held) return held;
        const chunk = chunkOf({ places, members: members.slice(place * CHUNK, (place + 1) * CHUNK) }, metric);
        room -= sum([chunk.loadings, chunk.whole, chunk.lowRank].map(({ data }) => data.length));
        if (room > 0) held = chunk;
        return chunk;
      };
    });
    return {
      map,
      chunks,
      localize: (directions) => multiplyTransposed(submatrix(directions, undefined, columns), fold),
    };
  });
}
