import type { TrendBound } from '../../../contract/trends';
import { dot, range } from '../../../numerics/vector';
import { combineForms, covarianceOf, type Form, mixMoments, type Moment, type TrendModel } from './model';
import { earlierVertices, type Inequality, involvesLater, Vertices, verticesOf } from './vertices';

export interface Restriction extends TrendBound {
  /** For `polyhedron`: A trend <= M d. */
  readonly A?: readonly (readonly number[])[];
  readonly d?: readonly number[];
}

/** One polyhedron of the union that a restriction allows; `m` is in the user's units. */
export interface Polyhedron {
  /** Polyhedra with the same number share their least favourable critical value. */
  readonly twin: number;
  rows(m: number): Inequality[];
  /** With `all`, rows on earlier periods alone are tested too. */
  vertices(m: number, all: boolean): Vertices;
}

/** How many times the trend is differenced before it is bounded. */
const orders: Partial<Record<Restriction['restriction'], number>> = {
  bounded: 0,
  relative: 1,
  smoothness: 2,
  'relative-smoothness': 2,
};

const atMostZero = (forms: readonly Form[], weights: readonly number[]): Inequality => ({
  form: combineForms(forms, weights),
  limit: 0,
});

/** |form| <= limit */
export const within = (form: Form, limit: number): Inequality[] => [
  { form, limit },
  { form: form.map((weight) => -weight), limit },
];

/** |form| <= ratio * bound */
const withinRatio = (form: Form, ratio: number, bound: Form): Inequality[] =>
  [1, -1].map((sign) => atMostZero([form, bound], [sign, -ratio]));

function shapeRows(model: TrendModel, { sign, monotone }: Restriction): Inequality[] {
  const levels = sign ? model.laterDifferences(0) : [];
  const changes = monotone ? [...model.earlierDifferences(1), ...model.laterDifferences(1)] : [];
  return [
    ...levels.map((form) => atMostZero([form], [sign === 'positive' ? -1 : 1])),
    ...changes.map((form) => atMostZero([form], [monotone === 'increasing' ? -1 : 1])),
  ];
}

/**
 * The vertices for |z_t| <= W in every later period, in closed form. W is a constant or M times the `benchmark`.
 * Two "chains" add up the rows that bound the target from either side; of the "pairs", which add a row to its
 * opposite, only the largest and the smallest can be optimal.
 */
function boxVertices(model: TrendModel, order: number, benchmark?: Form): (m: number) => Moment[] {
  const differences = model.laterDifferences(order);
  const weights = model.differenceWeights(order);
  const total = model.moment(combineForms(differences, weights));
  const size = weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  const form = benchmark ?? new Float64Array(model.values.length);
  const bound = model.moment(form, benchmark ? 0 : -1 / model.unit);
  const boundVariance = covarianceOf(model.covariance, form);
  const variances = differences.map((z) => covarianceOf(model.covariance, z));
  const covariances = differences.map((z) => covarianceOf(model.covariance, z, form));
  return (m) => {
    let [upward, downward, least, most] = [0, 0, Infinity, 0];
    for (let t = 0; t < weights.length; t++) {
      const plus = Math.sqrt(Math.max(0, variances[t] - 2 * m * covariances[t] + m * m * boundVariance));
      const minus = Math.sqrt(Math.max(0, variances[t] + 2 * m * covariances[t] + m * m * boundVariance));
      upward += Math.abs(weights[t]) * (weights[t] > 0 ? plus : minus);
      downward += Math.abs(weights[t]) * (weights[t] > 0 ? minus : plus);
      least = Math.min(least, plus + minus);
      most = Math.max(most, plus + minus);
    }
    return [
      mixMoments(1, total, -m * size, bound, upward),
      mixMoments(-1, total, -m * size, bound, downward),
      mixMoments(0, total, -2 * m, bound, least),
      mixMoments(0, total, -2 * m, bound, most),
    ];
  };
}

interface Piece {
  readonly twin: number;
  rows(m: number): Inequality[];
  /** The vertices of the rows on later periods, where they are known. */
  readonly closedForm?: (m: number) => Moment[];
}

/** One piece for each earlier difference and sign that could be the largest; the likeliest comes first. */
function relativePieces(model: TrendModel, order: number): Piece[] {
  const earlier = model.earlierDifferences(order);
  const later = model.laterDifferences(order);
  return earlier
    .flatMap((form, twin) => [1, -1].map((sign) => ({ twin, benchmark: combineForms([form], [sign]) })))
    .sort((a, b) => dot(b.benchmark, model.values) - dot(a.benchmark, model.values))
    .map(({ twin, benchmark }) => ({
      twin,
      rows: (m) => [
        ...later.flatMap((form) => withinRatio(form, m, benchmark)),
        ...earlier.flatMap((form) => withinRatio(form, 1, benchmark)),
      ],
      closedForm: boxVertices(model, order, benchmark),
    }));
}

/** Equation (8): each change is at most M times the one before, whose sign the piece fixes. */
function chainedPieces(model: TrendModel, monotone: Restriction['monotone']): Piece[] {
  const changes = range(model.post + 1).map((t) => model.difference(1, t));
  const steps = range(model.post);
  if (monotone) {
    const sign = monotone === 'increasing' ? 1 : -1;
    return [{ twin: 0, rows: (m) => steps.map((t) => atMostZero([changes[t + 1], changes[t]], [sign, -sign * m])) }];
  }
  return range(2 ** model.post).map((signs) => ({
    twin: Math.min(signs, 2 ** model.post - 1 - signs),
    rows: (m) => steps.flatMap((t) => withinRatio(changes[t + 1], (signs >> t) & 1 ? -m : m, changes[t])),
  }));
}

function pieces(model: TrendModel, { restriction, monotone, A = [], d = [] }: Restriction): Piece[] {
  const order = orders[restriction] ?? 0;
  switch (restriction) {
    case 'smoothness':
    case 'bounded': {
      const forms = [...model.laterDifferences(order), ...(order ? model.earlierDifferences(order) : [])];
      const rows: Piece['rows'] = (m) => forms.flatMap((form) => within(form, m / model.unit));
      return [{ twin: 0, rows, closedForm: boxVertices(model, order) }];
    }
    case 'relative':
    case 'relative-smoothness':
      return relativePieces(model, order);
    case 'chained':
      return chainedPieces(model, monotone);
    case 'polyhedron':
    case 'none':
      return [
        {
          twin: 0,
          rows: (m) =>
            restriction === 'none'
              ? []
              : A.map((row, i) => ({ form: Float64Array.from(row), limit: (m * d[i]) / model.unit })),
        },
      ];
  }
}

export function polyhedra(model: TrendModel, restriction: Restriction): Polyhedron[] {
  const shapes = shapeRows(model, restriction);
  return pieces(model, restriction).map((piece, place) => {
    const rows = (m: number): Inequality[] => [...piece.rows(m), ...shapes];
    const select = (m: number, later: boolean): Inequality[] =>
      rows(m).filter((row) => involvesLater(model, row) === later);
    return {
      twin: shapes.length ? place : piece.twin,
      rows,
      vertices(m, all) {
        if (shapes.length || !piece.closedForm) return verticesOf(model, all ? rows(m) : select(m, true));
        const vertices = piece.closedForm(m);
        return new Vertices(all ? [...vertices, ...earlierVertices(model, select(m, false))] : vertices);
      },
    };
  });
}
