import type { Figure } from '../../../contract/figure';
import { forestFigure } from '../../../contract/figures';
import type { Presentation } from '../../../contract/result';
import { counted, rounded } from '../../../contract/wording';
import type { TestRow } from '../../../inference/linear/wald';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { range } from '../../../numerics/vector';
import { groupRows } from '../../../panel/factor';
import { binnedMeans, binnedScatter, coefficientFigure } from '../figures';
import { demeaned, groupMeans } from '../random-intercepts';
import { INTERCEPT } from '../sample';
import { modelLabels, type ModelName, type Options } from './options';
import type { LevelPanel } from './panel';

export type Comparison = readonly { readonly name: ModelName; readonly rows: readonly EstimateRow[] }[];

const MOST_COMPARED_TERMS = 12;
const MOST_PLOTTED_UNITS = 1000;
const MOST_PATTERNS = 20;

const modelWords = {
  pooled: 'pooled',
  between: 'between',
  within: 'within',
  firstDifference: 'first-difference',
  random: 'random-effects',
  mundlak: 'Mundlak',
};

function comparisonFigures({ covariates }: LevelPanel, comparison: Comparison): Figure[] {
  return covariates.names.slice(0, MOST_COMPARED_TERMS).flatMap((name, place) => {
    const rows = comparison.flatMap((model) =>
      model.rows
        .filter(({ term }) => term === name)
        .map((row) => ({ ...row, label: modelLabels[model.name].replace(/ \(.*/, '') })),
    );
    return rows.length
      ? [
          forestFigure(
            { id: `models-${place + 1}`, title: name, group: 'Coefficients across the models' },
            rows,
            'Coefficient',
          ),
        ]
      : [];
  });
}

function scatterFigures({ covariates, outcome, unit, data }: LevelPanel, name: string): Figure[] {
  const values = covariates.columns[covariates.names.indexOf(name)];
  const [x, y] = [values, outcome].map((column) => groupMeans(unit, column));
  const few = unit.count <= MOST_PLOTTED_UNITS;
  const between = few
    ? { x: [...x], y: [...y], labels: range(unit.count).map((code) => unit.display(code)) }
    : binnedMeans(x, y);
  const group = `${data.name('outcome')} against ${name}, with nothing else held constant`;
  const axes = (what: string): Pick<Figure, 'x' | 'y'> => ({
    x: { label: `${name}, ${what}` },
    y: { label: `${data.name('outcome')}, ${what}` },
  });
  return [
    {
      id: 'within-scatter',
      title: 'Within units (binned)',
      group,
      ...axes('less unit mean'),
      marks: binnedScatter(demeaned(unit, values), demeaned(unit, outcome)),
    },
    {
      id: 'between-scatter',
      title: `Between units${few ? '' : ' (binned)'}`,
      group,
      ...axes('unit mean'),
      marks: [{ kind: 'points', tone: 'contrast', ...between }],
    },
  ];
}

/** The commonest patterns of periods, and how many units have each. */
function coverageFigure({ unit, period, time }: LevelPanel): Figure {
  const { starts, rows } = groupRows(unit.codes, unit.count);
  const counts = new Map<string, number>();
  for (let code = 0; code < unit.count; code++) {
    const key = rows
      .slice(starts[code], starts[code + 1])
      .map((row) => period.codes[row])
      .sort()
      .join();
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const common = [...counts]
    .sort(([a, first], [b, second]) => second - first || (a < b ? -1 : 1))
    .slice(0, MOST_PATTERNS);
  const values = common
    .map(([key]) => new Set(key.split(',').map(Number)))
    .map((seen) => range(time.count).map((t) => Number(seen.has(t))));
  return {
    id: 'coverage',
    title: 'Which units are seen in which periods',
    caption:
      counts.size > MOST_PATTERNS ? `The ${MOST_PATTERNS} commonest of ${counted(counts.size, 'pattern')}.` : undefined,
    x: { label: time.name, categories: time.labels },
    y: { label: '', categories: common.map(([, count]) => counted(count, 'unit')) },
    marks: [{ kind: 'heatmap', values, classes: ['Missing', 'Seen'] }],
  };
}

export function present(
  panel: LevelPanel,
  { coefficients, tests }: { readonly coefficients: readonly EstimateRow[]; readonly tests: readonly TestRow[] },
  comparison: Comparison,
  { model, level }: Options,
): Presentation {
  const outcome = panel.data.name('outcome');
  const first = coefficients.find(({ term }) => term !== INTERCEPT)!;
  const p = tests.find(({ term }) => term === 'mundlak')?.p;
  const verdict =
    p === undefined
      ? ''
      : `; the Mundlak test ${p < 1 - level ? 'rejects' : 'does not reject'} random effects (p ${p < 0.001 ? '< 0.001' : `= ${rounded(p)}`})`;
  return {
    headline: `In the ${modelWords[model]} model of ${outcome}, the coefficient on ${first.term} is ${describeEstimate(first, level)}${verdict}.`,
    figures: [
      coefficientFigure(coefficients, outcome, level),
      ...comparisonFigures(panel, comparison),
      ...scatterFigures(panel, first.term),
      coverageFigure(panel),
    ],
  };
}
