import { InputError } from '../../contract/errors';
import { counted } from '../../contract/wording';
import type { Matrix } from '../../numerics/matrix';
import { gram } from '../../numerics/products';
import { gatherIntegers, range } from '../../numerics/vector';
import { type Grouping, isNested } from '../../panel/absorb';
import { largestFactor, type Layout, layOut, rowsByMain } from '../../panel/absorb/layout';
import { reduce } from '../../panel/absorb/reduced';
import { Tally } from '../../panel/absorb/tally';
import { groupRows } from '../../panel/factor';
import { type Basis, basisOf } from './basis';
import type { LinearFit } from './fit';

const MOST_COLUMNS = 4000;
/** Arithmetic that would take about an hour. */
export const MOST_OPERATIONS = 5e12;

/** A `Basis` whose eliminated factor is nested in the clusters, so each cluster's part of U depends on its rows alone. */
export interface ClusteredDesign extends Basis {
  readonly fit: LinearFit;
  readonly clusters: number;
  /** A generalised inverse of A. */
  readonly inverse: Matrix;
  /** In order of the eliminated factor. */
  rowsOf(cluster: number): Int32Array;
  /** The columns of U that these rows touch, ascending. Until the next call, `slots` gives each one's place among them. */
  columnsOf(rows: Int32Array): Int32Array;
  readonly slots: Int32Array;
}

export const tooCostly = (why: string): InputError =>
  new InputError(
    `CR2, CR3 and the jackknife would take too much time or memory here: ${why}. Use the CR1S variance, with the wild ` +
      'bootstrap if clusters are few.',
    [{ label: 'Use CR1S', patch: { options: { vcov: 'CR1S', df: null } } }],
  );

function groupedInMainOrder(layout: Layout, { codes, count }: Grouping): ReturnType<typeof groupRows> {
  const inMainOrder = rowsByMain(layout).rows;
  const { starts, rows: places } = groupRows(gatherIntegers(codes, inMainOrder), count);
  return { starts, rows: gatherIntegers(inMainOrder, places) };
}

function rowsByCluster(layout: Layout, cluster: Grouping): (cluster: number) => Int32Array {
  const { starts, rows } = cluster === layout.main ? rowsByMain(layout) : groupedInMainOrder(layout, cluster);
  return (g) => rows.subarray(starts[g], starts[g + 1]);
}

function columnFinder(
  { others, offsets, totals }: Layout,
  dense: number,
  slots: Int32Array,
): ClusteredDesign['columnsOf'] {
  const touched = new Tally(totals.length + dense);
  const levels = others.map(({ count }, f) => Int32Array.from(range(count), (level) => offsets[f] + level));
  return (rows) => {
    for (let f = 0; f < others.length; f++) touched.addRows(levels[f], others[f].codes, rows);
    for (let j = 0; j < dense; j++) touched.add(totals.length + j, 1);
    const columns = touched.places.slice(0, touched.size).sort();
    touched.clear();
    for (let place = 0; place < columns.length; place++) slots[columns[place]] = place;
    return columns;
  };
}

function build(fit: LinearFit, cluster: Grouping): ClusteredDesign {
  const mainPlace = largestFactor(fit.factors, (factor) => isNested(factor, cluster));
  const sameAsFit = fit.factors[mainPlace] === fit.absorber.layout.main;
  const layout = sameAsFit ? fit.absorber.layout : layOut(fit, mainPlace);
  const size = layout.totals.length + fit.columns.length;
  if (size > MOST_COLUMNS) {
    throw tooCostly(
      `beside the largest fixed effect nested in the clusters, the model has ${counted(size, 'parameter')}`,
    );
  }
  const slots = new Int32Array(size);
  const rowsOf = rowsByCluster(layout, cluster);
  const columnsOf = columnFinder(layout, fit.columns.length, slots);
  if (12 * Math.min(fit.rows, cluster.count * size) * size * size > MOST_OPERATIONS) {
    let operations = 0;
    for (let g = 0; g < cluster.count; g++) {
      const width = columnsOf(rowsOf(g)).length;
      const rank = Math.min(width, rowsOf(g).length);
      operations += rank * (2 * width * width + 10 * rank * rank);
    }
    if (operations > MOST_OPERATIONS) throw tooCostly('each cluster touches a great many fixed effects');
  }
  const basis = basisOf(fit, layout, sameAsFit ? fit.absorber.reduced() : reduce(layout));
  return { ...basis, fit, clusters: cluster.count, inverse: gram(basis.root), rowsOf, columnsOf, slots };
}

const designs = new WeakMap<LinearFit, { cluster: Grouping; design: ClusteredDesign }>();

export function clusteredDesign(fit: LinearFit, cluster: Grouping): ClusteredDesign {
  if (designs.get(fit)?.cluster !== cluster) designs.set(fit, { cluster, design: build(fit, cluster) });
  return designs.get(fit)!.design;
}
