import type { Figure, Mark } from '../../../contract/figure';
import type { Presentation, SavedColumn } from '../../../contract/result';
import { listed, rounded } from '../../../contract/wording';
import { columnOf } from '../../../numerics/matrix';
import { dot, mean, norm, range } from '../../../numerics/vector';
import { countTicks, factorColumns, loadingColumns } from '../../factors/figures';
import * as across from '../figures';
import { columnsAt } from '../quantiles';
import { descending } from './grids';
import { INTERCEPT, type Sample } from './prepare';
import { fittedValues } from './problem';
import { coefficientsOf, type Study, wasSearched } from './tables';
import type { Point } from './tuning';

const [MOST_LINES, MOST_BARS] = [8, 25];

/** The covariates that move the fit most, in their own order. */
function leadingCovariates(studies: readonly Study[], { names }: Sample, most: number): number[] {
  const size = (j: number): number => Math.max(...studies.map(({ fit }) => Math.abs(fit.solution.theta[j])));
  const covariates = range(names.length).filter((j) => names[j] !== INTERCEPT);
  return covariates
    .sort((a, b) => size(b) - size(a))
    .slice(0, most)
    .sort((a, b) => a - b);
}

function coefficientFigure(studies: readonly Study[], sample: Sample): Figure[] {
  const shown = leadingCovariates(studies, sample, studies.length > 1 ? MOST_LINES : MOST_BARS);
  if (shown.length === 0) return [];
  const values = studies.map(({ fit }) => coefficientsOf(fit, sample));
  const hidden = sample.names.filter((name) => name !== INTERCEPT).length > shown.length;
  const heading = {
    id: 'coefficients',
    caption: hidden ? `The ${shown.length} covariates that move the fit most.` : undefined,
  };
  if (studies.length === 1) {
    const bars: Mark = {
      kind: 'bars',
      tone: 'accent',
      horizontal: true,
      x: shown.map((j) => values[0][j]),
      y: [...shown.keys()],
    };
    const y = { label: '', categories: shown.map((j) => sample.names[j]) };
    return [
      { ...heading, title: 'Coefficients', x: { label: 'Coefficient' }, y, marks: [{ kind: 'rule', x: 0 }, bars] },
    ];
  }
  const x = studies.map(({ tau }) => tau);
  const lines = shown.map((j, tone): Mark => ({
    kind: 'line',
    name: sample.names[j],
    tone,
    dots: true,
    x,
    y: values.map((own) => own[j]),
  }));
  const axes = { x: across.quantileAxis(studies), y: { label: 'Coefficient' } };
  return [{ ...heading, title: 'Coefficients across quantiles', ...axes, marks: [{ kind: 'rule', y: 0 }, ...lines] }];
}

/** The grid points that share the best's other penalty, by the logarithm of `name`. */
function pathAlong({ points, best }: Study, name: 'nu1' | 'nu2'): { path: Point[]; x: number[]; chosen: Mark[] } {
  const path = points
    .filter(({ a, b, setting }) => (name === 'nu1' ? b === best.b : a === best.a) && setting[name] > 0)
    .sort((p, r) => p.setting[name] - r.setting[name]);
  // A label would collide with the largest coefficient.
  const label = name === 'nu2' ? 'Least BIC' : undefined;
  const rule: Mark = { kind: 'rule', x: Math.log10(best.setting[name]), label };
  return {
    path,
    x: path.map(({ setting }) => Math.log10(setting[name])),
    chosen: best.setting[name] > 0 ? [rule] : [],
  };
}

const panelOf = (id: string, group: string, { tau }: Study) => ({
  id: `${id}-${tau}`,
  group,
  title: across.quantileName(tau),
});

function coefficientPath(study: Study, sample: Sample, named: number[]): Figure[] {
  const { path, x, chosen } = pathAlong(study, 'nu1');
  if (path.length < 2) return [];
  const values = path.map((point) => coefficientsOf(point, sample));
  const lines = leadingCovariates([study], sample, 60).map((j): Mark => {
    const [name, tone] = [sample.names[j], named.indexOf(j)];
    const style = tone < 0 ? { faint: true, labels: [name] } : { name, tone };
    return { kind: 'line', ...style, x, y: values.map((own) => own[j]) };
  });
  const axes = { x: { label: 'log₁₀ ν₁' }, y: { label: 'Coefficient' } };
  return [
    {
      ...panelOf('path', 'Coefficients against the covariate penalty; the dashed line marks the least BIC', study),
      ...axes,
      marks: [...chosen, ...lines],
    },
  ];
}

function rankPath(study: Study): Figure[] {
  const { path, x, chosen } = pathAlong(study, 'nu2');
  if (path.length < 2) return [];
  const y = path.map(({ rank }) => rank);
  const ticks = Math.max(...y) <= 8 ? countTicks(range(Math.max(1, ...y) + 1)) : undefined;
  const line: Mark = { kind: 'line', tone: 'accent', dots: true, x, y };
  const axes = { x: { label: 'log₁₀ ν₂' }, y: { label: 'Rank', ticks } };
  return [{ ...panelOf('rank', 'Rank against the rank penalty', study), ...axes, marks: [...chosen, line] }];
}

function bicMap(study: Study): Figure {
  const { nu1, nu2, points, best } = study;
  const [columns, rows] = [descending(nu1).reverse(), descending(nu2)];
  const values = rows.map((b) =>
    columns.map((a) => points.find((point) => point.a === a && point.b === b)?.bic ?? null),
  );
  const chosen = { x: [columns.indexOf(best.a)], y: [rows.indexOf(best.b)] };
  return {
    ...panelOf('bic', 'BIC over the penalties', study),
    x: { label: 'ν₁', categories: columns.map((a) => rounded(nu1[a])) },
    y: { label: 'ν₂', categories: rows.map((b) => rounded(nu2[b])) },
    marks: [
      { kind: 'heatmap', values },
      { kind: 'points', name: 'Least BIC', tone: 'contrast', emphasis: true, ...chosen },
    ],
  };
}

function shareFigure(studies: readonly Study[]): Figure[] {
  const most = Math.max(...studies.map(({ shares }) => shares.length));
  if (most < 2) return [];
  const marks = studies.flatMap(({ shares }, q): Mark[] => {
    const y = Array.from(shares);
    return y.length
      ? [{ kind: 'line', dots: true, ...across.quantileStyle(studies, q), x: y.map((_, k) => k + 1), y }]
      : [];
  });
  const ticks = countTicks(range(most).map((k) => k + 1));
  return [
    {
      id: 'scree',
      title: 'Share of each factor in the latent part',
      x: { label: 'Factor', ticks },
      y: { label: 'Share' },
      marks,
    },
  ];
}

/** The user's series, given the mean and spread of the factor, and the sign that matches it. */
function withOverlay(figure: Figure, factor: Float64Array, { overlay, time }: Sample): Figure {
  const seen = range(time.count).filter((t) => overlay && !Number.isNaN(overlay.values[t]));
  if (!overlay || seen.length < 2) return figure;
  const [own, other] = [factor, overlay.values].map((values) => seen.map((t) => values[t]));
  const [a, b] = [own, other].map((values) => values.map((value) => value - mean(values)));
  const correlation = dot(a, b) / (norm(a) * norm(b));
  if (!Number.isFinite(correlation)) return figure;
  const slope = ((correlation < 0 ? -1 : 1) * norm(a)) / norm(b);
  const [x, y] = [seen.map((t) => time.values[t]), b.map((value) => mean(own) + slope * value)];
  const line: Mark = { kind: 'line', name: overlay.label, tone: 'ink', dashed: true, x, y };
  const caption = `${overlay.label} is rescaled${correlation < 0 ? ' and inverted' : ''}; its correlation with the first line is ${correlation.toFixed(2)}.`;
  return { ...figure, caption, marks: [...figure.marks, line] };
}

function headline(studies: readonly Study[], { problem }: Sample): string {
  const penalised = problem.weights.filter(Boolean).length;
  const kept = listed(
    studies.map(({ fit }) => String(fit.nonzero)),
    12,
  );
  const parts = [
    ...(penalised ? [`${kept} of ${across.countsInWords([penalised], 'penalised covariate')}`] : []),
    ...(problem.lowRank
      ? [
          across.countsInWords(
            studies.map(({ fit }) => fit.rank),
            'latent factor',
          ),
        ]
      : []),
  ];
  const where = problem.squared ? 'For the mean' : `At ${across.quantilesInWords(studies)}`;
  if (parts.length === 0) return `${where} this is an ordinary regression, with nothing penalised.`;
  const [{ fit, best }] = studies;
  const values = [
    ...(penalised ? [`ν₁ = ${rounded(fit.setting.nu1)}`] : []),
    ...(problem.lowRank ? [`ν₂ = ${rounded(fit.setting.nu2)}`] : []),
  ];
  const source = fit !== best ? 'scaled as asked' : wasSearched(studies[0]) ? 'chosen by BIC' : 'as given';
  return `${where} the fit keeps ${parts.join(', with ')} (${studies.length > 1 ? 'penalties' : `${values.join(', ')},`} ${source}).`;
}

function savedColumns({ tau, fit, factors, loadings }: Study, { problem, unit, time }: Sample): SavedColumn[] {
  const values = new Array<number | null>(unit.count * time.count).fill(null);
  fittedValues(problem, fit.solution).forEach((value, row) => (values[problem.cells[row]] = value));
  const columns = [
    { name: 'fitted', label: 'Fitted value', units: unit.labels, periods: time.labels, values },
    ...factorColumns(time, factors),
    ...loadingColumns(unit, loadings),
  ];
  return problem.squared ? columns : columnsAt(tau, columns);
}

export function present(studies: readonly Study[], sample: Sample): Presentation {
  const named = leadingCovariates(studies, sample, MOST_LINES);
  const firstWith = (k: number): Float64Array => columnOf(studies.find(({ factors }) => k < factors.cols)!.factors, k);
  return {
    headline: headline(studies, sample),
    figures: [
      ...coefficientFigure(studies, sample),
      ...(studies.length > 1 && sample.problem.lowRank ? [across.factorCountFigure(studies)] : []),
      ...studies.flatMap((study) => coefficientPath(study, sample, named)),
      ...studies.flatMap(rankPath),
      ...studies.filter(wasSearched).map(bicMap),
      ...shareFigure(studies),
      ...across.factorFigures(sample.time, studies).map((figure, k) => withOverlay(figure, firstWith(k), sample)),
    ],
    savedColumns: studies.flatMap((study) => savedColumns(study, sample)),
  };
}
