import type { Figure, Mark, Values } from '../../../contract/figure';
import { fieldValues, periodAxis } from '../../../contract/figures';
import type { Presentation, Row } from '../../../contract/result';
import { counted, listed } from '../../../contract/wording';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { symmetricEigen } from '../../../numerics/eigen';
import { columnOf, entry, type Matrix, rowOf, submatrix } from '../../../numerics/matrix';
import { gram, multiply } from '../../../numerics/products';
import { dot, extent, range } from '../../../numerics/vector';
import { countTicks } from '../../factors/figures';
import { describeSizes, membershipColumn } from '../membership';
import { netOutcome, principalComponents } from './components';
import type { Estimate } from './estimate';
import type { GroupFit } from './inference';
import type { Options } from './options';
import type { Sample } from './sample';
import { countAtBest } from './search';

const MOST_POINTS = 1500;
const MOST_MAP_UNITS = 120;

/** A group's subspace seen from the axes a and b: a line, or an ellipse in the plane of its two main directions. */
function outline(points: Matrix, dimension: number, a: number, b: number): { x: number[]; y: number[] } {
  const { values, vectors } = symmetricEigen(gram(points), Math.min(dimension, 2));
  const path =
    dimension === 1
      ? extent([0, ...multiply(points, vectors).data]).map((reach) => [reach])
      : range(49).map((step) =>
          [Math.cos, Math.sin].map(
            (wave, l) => 2 * wave((step * Math.PI) / 24) * Math.sqrt(Math.max(0, values[l]) / points.rows),
          ),
        );
  const along = (axis: number): number[] => path.map((point) => dot(point, rowOf(vectors, axis)));
  return { x: along(a), y: along(b) };
}

function loadingFigures({ model, unit }: Sample, { found, factors }: Estimate, groups: readonly GroupFit[]): Figure[] {
  const { loadings } = principalComponents(netOutcome(model, found.slopes), factors);
  const every = Math.ceil(unit.count / MOST_POINTS);
  const pairs = range(Math.min(factors, 4)).flatMap((b) => range(b).map((a) => [a, b]));
  return pairs.map(([a, b], place) => ({
    id: `loadings-${a + 1}-${b + 1}`,
    title: `Factors ${a + 1} and ${b + 1}`,
    group: 'Pooled loadings by group',
    caption: place ? undefined : 'A line is a fitted subspace of one dimension; an ellipse lies in a fitted plane.',
    x: { label: `Loading on factor ${a + 1}` },
    y: { label: `Loading on factor ${b + 1}` },
    marks: groups.flatMap(({ members }, j): Mark[] => {
      const style = { name: `Group ${j + 1}`, tone: j };
      const shown = members.filter((_, i) => i % every === 0);
      const [x, y] = [a, b].map((axis) => shown.map((i) => entry(loadings, i, axis)));
      const points: Mark = { kind: 'points', ...style, x, y, labels: shown.map((i) => unit.display(i)) };
      if (groups.length === 1) return [points];
      return [
        points,
        { kind: 'line', ...style, dashed: true, ...outline(submatrix(loadings, members), found.dimensions[j], a, b) },
      ];
    }),
  }));
}

const factorFigures = ({ time }: Sample, groups: readonly GroupFit[]): Figure[] =>
  groups.map(({ factors }, j) => ({
    id: `factors-${j + 1}`,
    title: `Group ${j + 1}`,
    group: 'Factors of each group',
    x: periodAxis(time),
    y: { label: 'Factor' },
    marks: range(factors.cols).map((l) => ({
      kind: 'line',
      name: `Factor ${l + 1}`,
      tone: l === 0 ? j : l === 1 ? 'ink' : 'muted',
      dashed: l % 2 === 1,
      x: Array.from(time.values),
      y: Array.from(columnOf(factors, l)),
    })),
  }));

/** A criterion over `labels`, with the chosen place marked. */
function choiceFigure(
  id: string,
  title: string,
  axes: [string, string],
  labels: string[],
  y: Values,
  chosen: number,
): Figure {
  return {
    id,
    title,
    group: 'How the model was chosen',
    x: { label: axes[0], categories: labels },
    y: { label: axes[1] },
    marks: [
      { kind: 'line', tone: 'muted', dots: true, x: [...y.keys()], y },
      { kind: 'points', name: 'Chosen', tone: 'accent', emphasis: true, x: [chosen], y: [y[chosen]] },
    ],
  };
}

function dimensionFigure(rows: readonly Row[], dimensions: readonly number[]): Figure {
  const terms = rows.map(({ term }) => term);
  const chosen = terms.indexOf([...dimensions].sort((a, b) => b - a).join('-'));
  const axes: [string, string] = ['Dimensions', 'Penalised fit'];
  return choiceFigure('dimension-choice', 'Factors in each group', axes, terms, fieldValues(rows, 'criterion'), chosen);
}

function laplacianFigure(values: Float64Array, groups: number, cutoff: number): Figure {
  const y = Array.from(values.subarray(0, Math.max(10, groups + 3)));
  const x = y.map((_, l) => l + 1);
  return {
    id: 'laplacian',
    title: 'Number of groups',
    group: 'How the model was chosen',
    x: { label: 'Eigenvalue, from the least', ticks: countTicks(x) },
    y: { label: 'Laplacian eigenvalue' },
    marks: [
      { kind: 'rule', y: cutoff, label: 'Cutoff' },
      { kind: 'line', tone: 'muted', dots: true, x, y },
      {
        kind: 'points',
        name: 'One for each group',
        tone: 'accent',
        emphasis: true,
        x: x.slice(0, groups),
        y: y.slice(0, groups),
      },
    ],
  };
}

function affinityFigure({ unit }: Sample, coordinates: Matrix, groups: readonly GroupFit[]): Figure {
  const every = Math.ceil(unit.count / MOST_MAP_UNITS);
  const shown = groups.flatMap(({ members }) => members).filter((_, i) => i % every === 0);
  const axis = { label: unit.name, categories: shown.map((i) => unit.display(i)) };
  const affinity = (i: number, l: number): number =>
    Number((dot(rowOf(coordinates, i), rowOf(coordinates, l)) ** 2).toFixed(3));
  return {
    id: 'affinity',
    title: 'Affinity between units',
    caption: `Units are sorted by group, so distinct groups show as blocks.${every > 1 ? ` One unit in every ${every} is shown.` : ''}`,
    x: axis,
    y: axis,
    marks: [{ kind: 'heatmap', values: shown.map((i) => shown.map((l) => affinity(i, l))) }],
  };
}

const startsFigure = (scores: readonly number[], byLoadings: boolean): Figure => ({
  id: 'starts',
  title: 'Where the starts ended',
  group: 'How the model was chosen',
  caption: `${countAtBest(scores)} of ${counted(scores.length, 'completed run')} reached the best fit.`,
  x: { label: 'Run, from the best' },
  y: { label: byLoadings ? 'Squared distances' : 'Squared residuals' },
  marks: [{ kind: 'points', tone: 'accent', x: scores.map((_, place) => place + 1), y: scores }],
});

export function present(
  sample: Sample,
  options: Options,
  fit: Estimate,
  groups: readonly GroupFit[],
  [first]: readonly EstimateRow[],
): Presentation {
  const { found, graph, factorCriteria: criteria, dimensionRows } = fit;
  const figures = [...loadingFigures(sample, fit, groups), ...factorFigures(sample, groups)];
  if (criteria) {
    const counts = criteria.map((_, l) => String(l + 1));
    figures.push(
      choiceFigure(
        'factor-choice',
        'Factors in all',
        ['Factors', 'Bai and Ng’s IC2'],
        counts,
        criteria,
        fit.factors - 1,
      ),
    );
  }
  if (graph?.laplacian && fit.softGroups)
    figures.push(laplacianFigure(graph.laplacian.values, groups.length, options.cutoff));
  if (dimensionRows) figures.push(dimensionFigure(dimensionRows, found.dimensions));
  if (found.scores.length > 1) {
    figures.push(startsFigure(found.scores, options.assign === 'loadings' && !sample.known && groups.length > 1));
  }
  if (graph?.coordinates.cols) figures.push(affinityFigure(sample, graph.coordinates, groups));
  const structure =
    groups.length > 1
      ? `${describeSizes(groups.map(({ members }) => members.length))}, driven by ${listed(found.dimensions.map(String), 12)} factors`
      : `one group, driven by ${counted(fit.factors, 'factor')}`;
  return {
    headline: first
      ? `The slope of ${sample.outcome} on ${first.term} is ${describeEstimate(first, options.level)}, with ${structure}.`
      : `The units form ${structure}.`,
    figures,
    savedColumns: [membershipColumn('subspace_group', 'Subspace group', sample.unit, found.labels)],
  };
}
