import type { Figure } from '../../../contract/figure';
import { forestFigure } from '../../../contract/figures';
import type { Presentation } from '../../../contract/result';
import { counted, rounded } from '../../../contract/wording';
import type { TestRow } from '../../../inference/linear/wald';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { range } from '../../../numerics/vector';
import { binnedMeans, binnedScatter, coefficientFigure } from '../figures';
import { demeaned, groupMeans } from '../random-intercepts';
import { INTERCEPT } from '../sample';
import type { ModelName, Options } from './options';
import type { LevelPanel } from './panel';
import { canListPatterns, periodPatterns } from './patterns';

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

const shortLabels = {
  pooled: 'Pooled',
  between: 'Between',
  within: 'Within',
  firstDifference: 'Differences',
  random: 'Random',
  mundlak: 'Mundlak',
};

function comparisonFigures({ covariates }: LevelPanel, comparison: Comparison): Figure[] {
  return covariates.names.slice(0, MOST_COMPARED_TERMS).flatMap((name, place) => {
    const rows = comparison.flatMap((model) =>
      model.rows.filter(({ term }) => term === name).map((row) => ({ ...row, label: shortLabels[model.name] })),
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
  const group = `${data.label('outcome')} against ${name}, with nothing else held constant`;
  const axes = (what: string): Pick<Figure, 'x' | 'y'> => ({
    x: { label: `${name}, ${what}` },
    y: { label: `Outcome, ${what}` },
  });
  return [
    {
      id: 'within-scatter',
      title: 'Within units (binned)',
      group,
      ...axes('demeaned'),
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
  const patterns = periodPatterns(unit, period);
  const common = patterns.sort((a, b) => b.units.length - a.units.length).slice(0, MOST_PATTERNS);
  const values = common.map(({ seen }) => [...seen]);
  return {
    id: 'coverage',
    title: 'Which units are seen in which periods',
    caption:
      patterns.length > MOST_PATTERNS
        ? `The ${MOST_PATTERNS} commonest of ${counted(patterns.length, 'pattern')}.`
        : undefined,
    x: { label: time.name, categories: time.labels },
    y: { label: '', categories: common.map(({ units }) => counted(units.length, 'unit')) },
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
      coefficientFigure(coefficients, panel.data.label('outcome'), level),
      ...comparisonFigures(panel, comparison),
      ...scatterFigures(panel, first.term),
      ...(canListPatterns(panel.unit, panel.period) ? [coverageFigure(panel)] : []),
    ],
  };
}
