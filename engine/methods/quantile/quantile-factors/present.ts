import type { Figure, Mark } from '../../../contract/figure';
import { fieldValues, periodAxis } from '../../../contract/figures';
import { numberAt, type Presentation, type Row, type Tables } from '../../../contract/result';
import { percent, rounded } from '../../../contract/wording';
import { criticalValue } from '../../../numerics/distributions';
import { columnOf, scale } from '../../../numerics/matrix';
import { range } from '../../../numerics/vector';
import { countTicks, factorColumns, loadingColumns, screeFigure } from '../../factors/figures';
import * as across from '../figures';
import { columnsAt } from '../quantiles';
import { MODELS } from './forecast';
import { type Options, ruleLabels } from './options';
import type { SeriesPanel } from './prepare';
import { criterionValues } from './selection';
import { marginsOf, type Study } from './tables';

export const modelLabels = {
  ar: 'Own past',
  pca: 'With principal components',
  quantile: 'With quantile factors',
};

function selectionFigure({ tau, trials, threshold, model }: Study, rule: Options['factors']): Figure {
  const factors = model.eigenvalues.length;
  const heading = { id: `selection-${tau}`, title: across.quantileName(tau) };
  if (rule !== 'ic') {
    const scree = screeFigure({ eigenvalues: trials[0].eigenvalues, factors, threshold, valueLabel: 'Strength' });
    return {
      ...scree,
      ...heading,
      group: rule === 'rank' ? 'Strength against the threshold of the rank rule' : 'Strength',
    };
  }
  const y = criterionValues(trials, threshold!);
  const x = y.map((_, k) => k + 1);
  return {
    ...heading,
    group: 'Information criterion',
    x: { label: 'Number of factors', ticks: countTicks(x) },
    y: { label: 'Mean loss plus penalty' },
    marks: [
      { kind: 'line', tone: 'muted', dots: true, x, y },
      { kind: 'points', name: 'Chosen', tone: 'accent', emphasis: true, x: [factors], y: [y[factors - 1]] },
    ],
  };
}

const widest = (studies: readonly Study[]): number => Math.max(...studies.map(({ model }) => model.eigenvalues.length));

const comparisonFigure = (studies: readonly Study[]): Figure => ({
  id: 'comparison',
  title: 'R² on the principal components',
  caption: 'A low value marks a factor that the mean does not reveal.',
  x: { label: 'Factor', categories: range(widest(studies)).map((k) => String(k + 1)) },
  y: { label: 'Quantile', categories: studies.map(({ tau }) => String(tau)) },
  marks: [{ kind: 'heatmap', values: studies.map(({ r2 }) => range(widest(studies)).map((k) => r2?.[k] ?? null)) }],
});

function loadingFigure(studies: readonly Study[], { unit }: SeriesPanel, k: number, level: number): Figure {
  const marks = studies.flatMap(({ model, smoothed }, q): Mark[] => {
    if (k >= model.loadings.cols) return [];
    const values = columnOf(model.loadings, k);
    const order = range(unit.count).sort((a, b) => values[a] - values[b]);
    const [x, y] = [order.map((_, place) => place + 1), order.map((i) => values[i])];
    const style = across.quantileStyle(studies, q);
    const points: Mark = { kind: 'points', ...style, x, y, labels: order.map((i) => unit.display(i)) };
    if (!smoothed) return [points];
    const margins = marginsOf(smoothed.errors.loadings, k, level);
    const edge = (sign: number): (number | null)[] =>
      order.map((i) => (Number.isNaN(margins[i]) ? null : values[i] + sign * margins[i]));
    return [{ kind: 'band', ...style, x, lower: edge(-1), upper: edge(1) }, points];
  });
  return {
    id: `loadings-${k + 1}`,
    title: `Loadings on factor ${k + 1}`,
    group: 'Loadings',
    x: { label: 'Series, from the least loading' },
    y: { label: 'Loading' },
    marks: [{ kind: 'rule', y: 0 }, ...marks],
  };
}

function forecastFigures(path: readonly Row[], { time }: SeriesPanel, density: boolean): Figure[] {
  const periods = { ...time, values: time.values.slice(-path.length), labels: time.labels.slice(-path.length) };
  const tones = { ar: 'muted', pca: 'contrast', quantile: 'accent' } as const;
  const line = (model: keyof typeof tones, y: readonly (number | null)[]): Mark => ({
    kind: 'line',
    name: modelLabels[model],
    tone: tones[model],
    x: Array.from(periods.values),
    y,
  });
  const misses = MODELS.map((model) =>
    line(
      model,
      path.map((row) => numberAt(row, 'observed')! - numberAt(row, model)!),
    ),
  );
  const errors: Figure = {
    id: 'forecast-errors',
    title: 'Forecast errors',
    x: periodAxis(periods),
    y: { label: 'Outcome less forecast' },
    marks: [{ kind: 'rule', y: 0 }, ...misses],
  };
  const scores: Figure = {
    id: 'predictive-scores',
    title: 'Predictive scores',
    caption: 'The forecast density at the outcome: higher is better.',
    x: periodAxis(periods),
    y: { label: 'Score' },
    marks: [line('ar', fieldValues(path, 'arScore')), line('quantile', fieldValues(path, 'quantileScore'))],
  };
  return density ? [errors, scores] : [errors];
}

function headline(studies: readonly Study[], { factors: rule }: Options, { forecast }: Tables): string {
  const counts = across.countsInWords(
    studies.map(({ model }) => model.eigenvalues.length),
    'factor',
  );
  const how = typeof rule === 'number' ? 'fixed' : ruleLabels[rule].toLowerCase();
  const [novel] = studies
    .flatMap(({ tau, r2 = [] }) => r2.flatMap((share, k) => (share === undefined ? [] : { tau, k, share })))
    .sort((a, b) => a.share - b.share);
  const where = novel && `factor ${novel.k + 1}${studies.length > 1 ? ` at ${novel.tau}` : ''}`;
  const comparison = novel
    ? `; principal components explain least of ${where} (${percent(Math.max(0, novel.share))})`
    : '';
  const relative = numberAt(forecast?.at(-1), 'relative');
  const gain = Number.isFinite(relative)
    ? ` With them, forecasts have ${rounded(relative!)} times the squared error of the series' own past.`
    : '';
  return `${counts} at ${across.quantilesInWords(studies)} (${how})${comparison}.${gain}`;
}

export function present(studies: readonly Study[], panel: SeriesPanel, options: Options, tables: Tables): Presentation {
  const { time, unit } = panel;
  const paths = studies.map(({ tau, model, smoothed }) => ({
    tau,
    factors: model.factors,
    margins: smoothed && scale(smoothed.errors.factors, criticalValue(options.level)),
  }));
  const plotted = range(Math.min(across.MOST_PLOTTED_FACTORS, widest(studies)));
  return {
    headline: headline(studies, options, tables),
    figures: [
      ...(studies.length > 1 && typeof options.factors !== 'number' ? [across.factorCountFigure(paths)] : []),
      ...across.factorFigures(time, paths),
      ...studies.map((study) => selectionFigure(study, options.factors)),
      ...(panel.balanced ? [comparisonFigure(studies)] : []),
      ...plotted.map((k) => loadingFigure(studies, panel, k, options.level)),
      ...(tables.forecastPath ? forecastFigures(tables.forecastPath, panel, options.forecast!.density) : []),
    ],
    savedColumns: studies.flatMap(({ tau, model }) =>
      columnsAt(tau, [...factorColumns(time, model.factors), ...loadingColumns(unit, model.loadings)]),
    ),
  };
}
