import type { Figure, Mark } from '../../../contract/figure';
import { periodAxis } from '../../../contract/figures';
import type { Presentation, SavedColumn } from '../../../contract/result';
import { counted, percent } from '../../../contract/wording';
import { criticalValue } from '../../../numerics/distributions';
import { entry, rowOf, scale } from '../../../numerics/matrix';
import { range } from '../../../numerics/vector';
import * as shared from '../figures';
import { type Options, selectorLabels } from './options';
import { fittedError, fittedValue, standardErrors, type Study } from './tables';

const shortNames = ({ choices }: Study): Record<string, number> =>
  Object.fromEntries(
    Object.entries(choices).map(([rule, k]) => [rule === 'cvInitial' ? 'CV0' : rule.toUpperCase(), k]),
  );

function validationFigure(study: Study): Figure[] {
  if (!study.validation) return [];
  const { cv, cvInitial } = study.validation;
  const x = range(cv.scores.length);
  const curve = { kind: 'line', x, dots: true } as const;
  return [
    {
      id: 'cross-validation',
      title: 'Cross-validation',
      caption: shared.CHOICES_CAPTION,
      x: { label: 'Number of factors', ticks: shared.countTicks(x) },
      y: { label: 'Squared error on held-out cells' },
      marks: [
        ...shared.choiceMarks(shortNames(study)),
        { ...curve, name: 'After EM steps (CV)', tone: 'accent', y: Array.from(cv.scores) },
        { ...curve, name: 'Initial estimator (CV0)', tone: 'contrast', y: Array.from(cvInitial.scores) },
      ],
    },
  ];
}

function seriesFigure(study: Study, i: number): Figure {
  const { unit, time, raw, x: standardized, outcomeLabel } = study.panel;
  const x = Array.from(time.values);
  const fitted = x.map((_, t) => fittedValue(study, i, t));
  const gaps = range(time.count).filter((t) => Number.isNaN(entry(standardized, i, t)));
  const critical = criticalValue(study.level);
  const edge = (sign: number): number[] => fitted.map((value, t) => value + sign * critical * fittedError(study, i, t));
  const observed = Array.from(rowOf(raw, i), (value, t) => (gaps.includes(t) ? null : value));
  const marks: Mark[] = [
    { kind: 'band', name: 'Common component', tone: 'accent', x, lower: edge(-1), upper: edge(1) },
    { kind: 'line', name: 'Common component', tone: 'accent', x, y: fitted },
    { kind: 'points', name: 'Observed', tone: 'ink', x, y: observed },
  ];
  if (gaps.length) {
    const imputed = { x: gaps.map((t) => x[t]), y: gaps.map((t) => fitted[t]) };
    marks.push({ kind: 'points', name: 'Imputed', tone: 'contrast', hollow: true, ...imputed });
  }
  return {
    id: 'series',
    title: `Fit of ${unit.display(i)}`,
    caption: 'The band is for the common component. A lost value also had noise of its own.',
    x: periodAxis(time),
    y: { label: outcomeLabel },
    marks,
  };
}

function cellColumns(study: Study): SavedColumn[] {
  const { unit, time, raw, x, outcomeName } = study.panel;
  const cells = range(raw.data.length);
  const common = cells.map((cell) => fittedValue(study, Math.floor(cell / time.count), cell % time.count));
  const imputed = cells.map((cell) => Number(Number.isNaN(x.data[cell])));
  const completed = cells.map((cell) => (imputed[cell] ? common[cell] : raw.data[cell]));
  const grid = { units: unit.labels, periods: time.labels };
  return [
    { name: `${outcomeName}_completed`, label: `${outcomeName}, with gaps imputed`, ...grid, values: completed },
    { name: `${outcomeName}_imputed`, label: `1 where ${outcomeName} is imputed`, ...grid, values: imputed },
    { name: `${outcomeName}_common`, label: `Common component of ${outcomeName}`, ...grid, values: common },
  ];
}

function headline({ panel, fit }: Study, rule: Options['factors'], r2: number): string {
  const rank = fit.factors.cols;
  const missing = panel.raw.data.length - panel.observations;
  const chosen =
    typeof rule === 'number' ? '' : ` (${selectorLabels[rule].replace(/^(?!Bai)./, (a) => a.toLowerCase())})`;
  const series = counted(panel.unit.count, 'series', 'series');
  const finding = rank
    ? `${counted(rank, 'factor')}${chosen} ${rank === 1 ? 'explains' : 'explain'} ${percent(r2)} of the variation in ${series}`
    : `No common factor${chosen} is fitted to the ${series}`;
  return `${finding}${missing ? `, with ${counted(missing, 'missing value')} imputed` : ''}.`;
}

export function present(study: Study, rule: Options['factors'], r2: number, shownUnit: number): Presentation {
  const { panel, fit, variance, spectrum, level } = study;
  const { unit, time, raw, x } = panel;
  const rank = fit.factors.cols;
  const eigenvalues = spectrum?.eigenvalues ?? fit.eigenvalues;
  const hasGaps = panel.observations < x.data.length;
  const caption =
    spectrum && hasGaps
      ? `${shared.CHOICES_CAPTION} The rules fill the gaps in their own way, so these eigenvalues differ from those of the fitted factors.`
      : undefined;
  const classOf = (i: number, t: number): number =>
    Number.isNaN(entry(raw, i, t)) ? 1 : Number.isNaN(entry(x, i, t)) ? 2 : 0;
  const classes = ['Observed', 'Missing', 'Outlier'].slice(0, panel.outliers ? 3 : 2);
  const margins = scale(standardErrors(variance.factors, rank), criticalValue(level));
  return {
    headline: headline(study, rule, r2),
    figures: [
      shared.screeFigure({ eigenvalues, factors: rank, choices: shortNames(study), caption }),
      ...validationFigure(study),
      ...shared.factorPathFigures(time, fit.factors, margins),
      ...shared.loadingFigures(unit, fit.loadings),
      seriesFigure(study, shownUnit),
      ...(hasGaps ? [shared.cellMapFigure(unit, time, classOf, { classes })] : []),
    ],
    savedColumns: [
      ...cellColumns(study),
      ...shared.factorColumns(time, fit.factors),
      ...shared.loadingColumns(unit, fit.loadings),
    ],
  };
}
