import type { Figure, Mark } from '../../../contract/figure';
import { rounded } from '../../../contract/wording';
import { range } from '../../../numerics/vector';
import type { Factor } from '../../../panel/factor';
import { countTicks } from '../../factors/figures';
import type { Path } from './fusion';
import type { Tree } from './merge';

const MOST_STAGES = 15;
const MOST_LEAVES = 120;

const chosenMark = (x: number, y: number): Mark => ({
  kind: 'points',
  name: 'Least SIC',
  tone: 'accent',
  emphasis: true,
  x: [x],
  y: [y],
});

/** The number of groups and the criterion against the penalty, which is drawn on a log scale and so without its zero. */
export function pathFigures({ points, chosen }: Path): Figure[] {
  const shown = points.filter(({ lambda }) => lambda > 0);
  if (shown.length < 2) return [];
  const x = shown.map(({ lambda }) => lambda);
  const choice = `The Schwarz criterion (SIC) is least at λ = ${rounded(chosen.lambda)}.`;
  return (['sic', 'groups'] as const).map((field) => ({
    id: `path-${field}`,
    title: field === 'sic' ? 'SIC along the penalty path' : 'Groups along the penalty path',
    caption: field === 'sic' ? choice : undefined,
    x: { label: 'Penalty λ', log: true },
    y: { label: field === 'sic' ? 'SIC' : 'Groups' },
    marks: [
      { kind: 'line', tone: 'muted', dots: true, x, y: shown.map((point) => point[field]) },
      ...(chosen.lambda > 0 ? [chosenMark(chosen.lambda, chosen[field])] : []),
    ],
  }));
}

export function stageFigure({ sics, stage }: Tree): Figure {
  const groups = sics.length - stage;
  const x = range(Math.min(sics.length, Math.max(MOST_STAGES, groups + 3))).map((count) => count + 1);
  return {
    id: 'merge-sic',
    title: 'SIC along the merges',
    x: { label: 'Groups', ticks: countTicks(x) },
    y: { label: 'SIC' },
    marks: [
      { kind: 'line', tone: 'muted', dots: true, x, y: x.map((count) => sics[sics.length - count]) },
      chosenMark(groups, sics[stage]),
    ],
  };
}

/** A dendrogram. Branches inside one of the reported groups (`labels`) take its colour. */
export function treeFigure({ merges, stage }: Tree, unit: Factor, labels: Int32Array): Figure[] {
  if (unit.count > MOST_LEAVES) return [];
  const leaves = range(unit.count).map((i) => [i]);
  for (const { kept, gone } of merges) leaves[kept].push(...leaves[gone]);
  const tips = range(unit.count).map((i) => ({ x: 0, y: leaves[0].indexOf(i), group: labels[i] }));
  const branches = new Map<number, { x: (number | null)[]; y: (number | null)[] }>();
  merges.forEach(({ kept, gone }, step) => {
    const [a, b] = [tips[kept], tips[gone]];
    const [x, group] = [step + 1, a.group === b.group ? a.group : -1];
    const own = branches.get(group) ?? { x: [], y: [] };
    branches.set(group, { x: [...own.x, a.x, x, x, b.x, null], y: [...own.y, a.y, a.y, b.y, b.y, null] });
    tips[kept] = { x, y: (a.y + b.y) / 2, group };
  });
  const lines = [...branches]
    .sort(([a], [b]) => a - b)
    .map(([group, line]): Mark => ({
      kind: 'line',
      ...(group < 0 ? { tone: 'muted' } : { tone: group, name: `Group ${group + 1}` }),
      ...line,
    }));
  return [
    {
      id: 'merge-tree',
      title: 'Merge tree',
      caption: 'The dashed line cuts the tree where SIC is least.',
      x: { label: 'Order of merging' },
      y: { label: unit.name, categories: leaves[0].map((i) => unit.display(i)) },
      marks: [{ kind: 'rule', x: stage + 0.5 }, ...lines],
    },
  ];
}
