import type { Figure, Mark } from '../../../contract/figure';
import type { Presentation } from '../../../contract/result';
import { listed, percent, rounded } from '../../../contract/wording';
import type { Matrix } from '../../../numerics/matrix';
import { multiplyVector } from '../../../numerics/products';
import { extent, median, range } from '../../../numerics/vector';
import { describeSizes, membershipColumn } from '../membership';
import { columnsAt } from '../quantiles';
import { traceCurve } from './bands';
import { basisAt } from './basis';
import type { Grouping } from './grouping';
import type { Options } from './options';
import { rowsOf } from './stack';
import { evenSteps, type Sample } from './sample';
import { pathFigures, stageFigure, treeFigure } from './search-figures';

const MOST_POINTS = 1500;
const MOST_UNITS = 150;
const MOST_NAMED_GROUPS = 12;

const styleOf = (group: number, groups: number): { tone: number; name?: string } => ({
  tone: group,
  name: groups > MOST_NAMED_GROUPS ? undefined : `Group ${group + 1}`,
});

/** The basis along covariate `l`, with the others at their medians. */
function slice({ covariates }: Sample, l: number): { x: number[]; basis: Matrix } {
  const x = evenSteps(covariates[l]);
  const columns = covariates.map(({ values }, m) => (m === l ? x : new Array<number>(x.length).fill(median(values))));
  return { x, basis: basisAt(covariates, columns) };
}

function curveFigure(sample: Sample, { tau, curves }: Grouping, l: number, level: number): Figure {
  const { stack, covariates } = sample;
  const { values, label } = covariates[l];
  const { x, basis } = slice(sample, l);
  const every = Math.ceil(values.length / MOST_POINTS);
  const thinned = (all: Float64Array): number[] => Array.from(all.filter((_, row) => row % every === 0));
  const marks = curves.flatMap((curve, j): Mark[] => {
    const [least, most] = extent(rowsOf(stack, curve.members, values));
    const points = traceCurve(curve, basis, level);
    const covered = (step: number): boolean => x[step] >= least && x[step] <= most;
    const inside = (field: 'estimate' | 'lower' | 'upper'): (number | null)[] =>
      points.map((point, step) => (covered(step) ? (point[field] ?? null) : null));
    const [low, high] = extent(stack.y);
    const beyond = points.map(({ estimate }, step) =>
      [step - 1, step, step + 1].some((near) => near in x && !covered(near)) && estimate >= low && estimate <= high
        ? estimate
        : null,
    );
    const style = styleOf(j, curves.length);
    return [
      { kind: 'band', ...style, x, lower: inside('lower'), upper: inside('upper') },
      { kind: 'line', ...style, x, y: inside('estimate') },
      { kind: 'line', ...style, dashed: true, x, y: beyond },
    ];
  });
  const scatter: Mark = { kind: 'points', tone: 'muted', faint: true, x: thinned(values), y: thinned(stack.y) };
  return {
    id: covariates.length > 1 ? `curves-${l + 1}` : 'curves',
    title: `Group curves at quantile ${tau}${covariates.length > 1 ? `, by ${label}` : ''}`,
    caption:
      `The ${percent(level)} bands are pointwise, take the groups as known, and ignore smoothing bias and serial correlation. ` +
      'A curve is dashed where its group has no data.' +
      (covariates.length > 1 ? ' The other covariates are at their medians.' : '') +
      (every > 1 ? ` One row in every ${every} is shown.` : ''),
    x: { label },
    y: { label: sample.outcome },
    marks: [scatter, ...marks],
  };
}

function unitFigure(sample: Sample, { own, labels, curves }: Grouping): Figure[] {
  if (!own) return [];
  const { stack, unit, covariates, outcome } = sample;
  const { x, basis } = slice(sample, 0);
  const every = Math.ceil(unit.count / MOST_UNITS);
  const marks = range(unit.count)
    .filter((i) => i % every === 0)
    .map((i): Mark => {
      const [least, most] = extent(rowsOf(stack, [i], covariates[0].values));
      const y = Array.from(multiplyVector(basis, own[i]), (value, step) =>
        x[step] < least || x[step] > most ? null : value,
      );
      return { kind: 'line', faint: true, ...styleOf(labels[i], curves.length), x, y, labels: [unit.display(i)] };
    });
  const caption = every > 1 ? `One unit in every ${every} is shown.` : undefined;
  return [
    {
      id: 'unit-curves',
      title: 'Each unit’s own curve',
      caption,
      x: { label: covariates[0].label },
      y: { label: outcome },
      marks,
    },
  ];
}

function membershipFigure({ unit }: Sample, groupings: readonly Grouping[]): Figure[] {
  const most = Math.max(...groupings.map(({ curves }) => curves.length));
  if (groupings.length < 2 || most > MOST_NAMED_GROUPS || unit.count > MOST_UNITS) return [];
  const rows = range(unit.count).sort((a, b) =>
    groupings.reduce((order, { labels }) => order || labels[a] - labels[b], 0),
  );
  return [
    {
      id: 'membership',
      title: 'Groups across quantiles',
      caption: 'Groups are numbered afresh at each quantile: compare which units stay together.',
      x: { label: 'Quantile', categories: groupings.map(({ tau }) => String(tau)) },
      y: { label: unit.name, categories: rows.map((i) => unit.display(i)) },
      marks: range(most).map((j): Mark => {
        const cells = groupings.flatMap(({ labels }, x) => rows.flatMap((i, y) => (labels[i] === j ? [{ x, y }] : [])));
        return {
          kind: 'points',
          emphasis: true,
          ...styleOf(j, most),
          x: cells.map(({ x }) => x),
          y: cells.map(({ y }) => y),
        };
      }),
    },
  ];
}

function headlineOf(
  { outcome, covariates, unit }: Sample,
  groupings: readonly Grouping[],
  { lambda }: Options,
): string {
  const relation = `${outcome} depends on ${listed(covariates.map(({ label }) => label))}`;
  const [{ tau, curves, winner, path }] = groupings;
  const sizes = curves.map(({ members }) => members.length);
  if (winner === 'known')
    return `Curves show how ${relation} in ${sizes.length > 1 ? describeSizes(sizes) : 'one group'}, as given.`;
  if (groupings.length > 1) {
    const counts = listed(
      groupings.map((one) => `${one.curves.length} at quantile ${one.tau}`),
      9,
    );
    return `By how ${relation}, the number of groups is ${counts}.`;
  }
  const basis =
    winner === 'merge'
      ? 'least SIC, by merging'
      : `${typeof lambda === 'number' ? '' : 'least SIC, '}at λ = ${rounded(path!.chosen.lambda)}`;
  return sizes.length > 1
    ? `At quantile ${tau}, ${describeSizes(sizes)} differ in how ${relation} (${basis}).`
    : `At quantile ${tau}, all ${unit.count} units agree in how ${relation} (${basis}).`;
}

export function present(sample: Sample, groupings: readonly Grouping[], options: Options): Presentation {
  const several = typeof options.tau !== 'number';
  const at = ({ tau }: Grouping, figures: readonly Figure[], group?: string): Figure[] =>
    figures.map((figure) => ({
      ...figure,
      id: several ? `${figure.id}-${tau}` : figure.id,
      group: group && several ? `${group} at quantile ${tau}` : group,
    }));
  const details = (grouping: Grouping): Figure[] => {
    const { path, tree, labels } = grouping;
    const small = [
      ...(path ? pathFigures(path) : []),
      ...(tree ? [stageFigure(tree)] : []),
      ...unitFigure(sample, grouping),
    ];
    const wide = tree ? treeFigure(tree, sample.unit, labels) : [];
    const titled = wide.map((figure) =>
      several ? { ...figure, title: `${figure.title} at quantile ${grouping.tau}` } : figure,
    );
    return [...at(grouping, small, 'The search for groups'), ...at(grouping, titled)];
  };
  return {
    headline: headlineOf(sample, groupings, options),
    figures: [
      ...groupings.flatMap((one) =>
        at(
          one,
          sample.covariates.map((_, l) => curveFigure(sample, one, l, options.level)),
        ),
      ),
      ...(sample.known ? [] : membershipFigure(sample, groupings)),
      ...groupings.flatMap(details),
    ],
    savedColumns: groupings.flatMap(({ tau, labels }) =>
      columnsAt(tau, [membershipColumn('group', 'Curve group', sample.unit, labels)]),
    ),
  };
}
