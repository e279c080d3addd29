import type { Values } from '../../../contract/figure';
import type { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import type { TrendFan } from '../../../contract/trends';
import { rounded } from '../../../contract/wording';
import { estimateRow } from '../../../inference/rows';
import { entry } from '../../../numerics/matrix';
import { range, tabulate } from '../../../numerics/vector';
import { type Benchmarks, identifiedSets, type TrendAnalysis } from './analysis';
import type { DatedEstimates } from './input';
import { TrendModel } from './model';
import type { Restriction } from './restriction';

export const boundTerm = (m: number): string => String(Number(m.toPrecision(6)));

/** The robust interval and the identified set at each bound. */
export function curveRows(analysis: TrendAnalysis): (m: number) => Row {
  const { model, settings } = analysis;
  const identified = identifiedSets(model, settings);
  return (m) => {
    const [interval, set] = [analysis.interval(m), identified(m)];
    const row = {
      term: boundTerm(m),
      m,
      lower: interval?.[0],
      upper: interval?.[1],
      idLower: set?.[0],
      idUpper: set?.[1],
    };
    if (settings.inference !== 'flci') return row;
    const { estimator, sd, maxBias } = analysis.fixedLength(m);
    return {
      ...row,
      estimate: model.estimate + model.se * estimator.value,
      se: model.se * sd,
      maxBias: model.se * maxBias,
    };
  };
}

/** The least and greatest trend that a bound allows in each later period, given the earlier estimates. */
export function trendFans(estimates: DatedEstimates, restriction: Restriction): (m: number) => TrendFan {
  const later = estimates.values.subarray(estimates.pre);
  const sets = range(later.length).map((period) => {
    const weights = tabulate(later.length, (t) => Number(t === period));
    return identifiedSets(new TrendModel(estimates, weights), restriction);
  });
  return (m) => {
    const effects = sets.map((set) => set(m));
    const trends = (end: number): Values =>
      effects.map((effect, t) => (effect && Number.isFinite(effect[end]) ? later[t] - effect[end] : null));
    return { lower: trends(1), upper: trends(0) };
  };
}

/** The estimates by period, with the reference at zero. */
export function eventRows({ periods, values, covariance, pre, reference }: DatedEstimates, level: number): Row[] {
  const rows: Row[] = periods.map((period, i) =>
    estimateRow(String(period), values[i], Math.sqrt(entry(covariance, i, i)), level),
  );
  rows.splice(pre, 0, { term: String(reference), estimate: 0, reference: true });
  return rows;
}

export function warnOfCurve(
  analysis: TrendAnalysis,
  rows: readonly Row[],
  { mPreLower }: Benchmarks,
  notes: Notes,
): void {
  const where = (test: (m: number, row: Row) => boolean): string | undefined => {
    const bounds = rows.filter((row) => test(row.m as number, row)).map((row) => row.m as number);
    const [least, most] = [Math.min(...bounds), Math.max(...bounds)].map(rounded);
    if (bounds.length === 0) return undefined;
    return least === most ? `M = ${least}` : `M from ${least} to ${most}`;
  };
  const empty = where((_, row) => row.lower === undefined);
  if (empty) notes.warn(`No effect is accepted at ${empty}: the data reject the restriction itself. Allow a larger M.`);
  const broken = where((m) => !analysis.fitsEarlierPeriods(m));
  if (broken) {
    notes.warn(
      `The estimates before treatment themselves break the restriction at ${broken}. ` +
        'Noise alone can do that, but such a bound needs an argument.',
    );
  }
  const rejected = analysis.settings.restriction === 'smoothness' && where((m) => m < (mPreLower ?? 0));
  if (rejected) {
    notes.warn(
      `The periods before treatment reject any M below ${rounded(mPreLower!)}. ` +
        `A short interval at ${rejected} reflects a rejected model, not precision.`,
    );
  }
}
