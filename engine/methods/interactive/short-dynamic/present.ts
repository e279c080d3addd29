import type { Figure } from '../../../contract/figure';
import { fieldValues, intervalMark } from '../../../contract/figures';
import type { Presentation, Row } from '../../../contract/result';
import { describeEstimate, type EstimateRow } from '../../../inference/rows';
import { type Matrix, toColumns } from '../../../numerics/matrix';
import { extent, range } from '../../../numerics/vector';
import { countAxis } from '../figures';
import { withFactors } from '../wording';
import type { Sample } from './sample';
import { gammaOf, type Peak, profileLikelihood, type Surface } from './search';

interface Shown {
  readonly sample: Sample;
  readonly surface: Surface;
  readonly peaks: readonly Peak[];
  readonly coefficients: readonly EstimateRow[];
  /** γ for each number of factors that was fitted. */
  readonly persistence: readonly EstimateRow[];
  readonly tests: readonly Row[] | undefined;
  readonly eigenvalues: readonly number[];
  readonly paths: Matrix;
  readonly level: number;
}

function profileFigure({ surface, peaks, coefficients }: Shown): Figure {
  const margin = Math.max(0.1, Math.min(0.5, 5 * (coefficients[0].se ?? 0.05)));
  const [least, greatest] = extent(peaks.map(gammaOf));
  const limit = surface.stationary ? [-0.99, 1 + 1.99 / (surface.equations.periods - 1)] : [-Infinity, Infinity];
  const [from, to] = [Math.max(least - margin, limit[0]), Math.min(greatest + margin, limit[1])];
  const gammas = [...range(41).map((k) => from + ((to - from) * k) / 40), ...peaks.map(gammaOf)].sort((a, b) => a - b);
  const heights = profileLikelihood(surface, peaks, gammas).map((height) => (Number.isFinite(height) ? height : null));
  const points = (some: readonly Peak[]): { x: number[]; y: number[] } => ({
    x: some.map(gammaOf),
    y: some.map(({ logLik }) => logLik),
  });
  return {
    id: 'profile-likelihood',
    title: 'Profile likelihood of persistence',
    caption: 'The highest log likelihood found at each value of γ, with every other parameter free.',
    x: { label: 'Persistence, γ' },
    y: { label: 'Log likelihood' },
    marks: [
      { kind: 'line', tone: 'muted', x: gammas, y: heights },
      { kind: 'points', name: 'Reported peak', tone: 'accent', emphasis: true, ...points(peaks.slice(0, 1)) },
      ...(peaks.length > 1
        ? [{ kind: 'points', name: 'Other peaks', tone: 'contrast', ...points(peaks.slice(1)) } as const]
        : []),
    ],
  };
}

function testFigure(rows: readonly Row[]): Figure {
  const x = range(rows.length);
  return {
    id: 'factor-tests',
    title: 'Tests of the number of factors',
    caption: 'The chosen number is the first whose statistic is under its critical value.',
    x: countAxis('Number of factors', x),
    y: { label: 'Likelihood ratio' },
    marks: [
      { kind: 'line', name: 'Statistic', tone: 'accent', dots: true, x, y: fieldValues(rows, 'statistic') },
      {
        kind: 'line',
        name: 'Critical value',
        tone: 'contrast',
        dashed: true,
        dots: true,
        x,
        y: fieldValues(rows, 'critical'),
      },
    ],
  };
}

export function present(shown: Shown): Presentation {
  const { sample, surface, coefficients, persistence, tests, eigenvalues, paths, level } = shown;
  const [lag, first] = coefficients;
  const counts = range(persistence.length);
  const places = eigenvalues.map((_, t) => t + 1);
  const byFactors: Figure = {
    id: 'persistence-by-factors',
    title: 'Persistence by the number of factors',
    x: countAxis('Number of factors', counts),
    y: { label: 'Persistence, γ' },
    marks: [
      { kind: 'rule', x: surface.factors, label: 'Reported' },
      intervalMark(persistence, counts, { tone: 'accent' }),
    ],
  };
  const spectrum: Figure = {
    id: 'eigenvalues',
    title: 'Eigenvalues of the error covariance',
    caption: 'Relative to the idiosyncratic variance. Without factors all would be near 1.',
    x: countAxis('Eigenvalue', places),
    y: { label: 'Ratio' },
    marks: [
      { kind: 'rule', y: 1 },
      { kind: 'line', tone: 'accent', dots: true, x: places, y: eigenvalues },
    ],
  };
  const slope = first ? `, and the coefficient on ${first.term} is ${describeEstimate(first, level)}` : '';
  return {
    headline: `${withFactors(surface.factors)}, the persistence of ${sample.outcome} is ${describeEstimate(lag, level)}${slope}.`,
    figures: [
      profileFigure(shown),
      ...(tests ? [testFigure(tests.slice(0, -1))] : []),
      ...(counts.length > 1 ? [byFactors] : []),
      spectrum,
    ],
    savedColumns: toColumns(paths).map((path, k) => ({
      name: `factor_change${k + 1}`,
      label: `Change in factor ${k + 1}`,
      periods: sample.panel.time.labels.slice(1),
      values: Array.from(path),
    })),
  };
}
