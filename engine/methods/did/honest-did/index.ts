import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import { defineMethod } from '../../../contract/method';
import { needs } from '../../../contract/needs';
import type { EventStudy, Presentation } from '../../../contract/result';
import { patchSpec, type Spec } from '../../../contract/spec';
import { boundsFigure, fanFigure } from '../../../contract/trend-figures';
import { describeBound, describeBreakdown, isRatioBound, type TrendCurve } from '../../../contract/trends';
import { listed } from '../../../contract/wording';
import { estimateRow } from '../../../inference/rows';
import { toRows } from '../../../numerics/matrix';
import { range } from '../../../numerics/vector';
import { countySubsidies } from '../example-data';
import { benchmarks, defaultInference, defaultRange, TrendAnalysis } from './analysis';
import { boundTerm, curveRows, eventRows, trendFans, warnOfCurve } from './curve';
import { equivalents } from './equivalents';
import { type DatedEstimates, describeTarget, readEstimates, targetWeights } from './input';
import { sphereDirections } from './least-favourable';
import { TrendModel } from './model';
import { inferenceLabels, input, options, settle } from './options';

export type TrendInput = { readonly window?: readonly number[] } & (
  { readonly spec: Spec } | (Omit<EventStudy, 'references'> & { readonly reference?: number | readonly number[] })
);

/** The event study that `given` holds or describes, and the name of its outcome. */
export async function loadEstimates(
  given: TrendInput,
  { run, method, notes }: Pick<RunContext, 'run' | 'method' | 'notes'>,
): Promise<{ estimates: DatedEstimates; outcome: string }> {
  if (!('spec' in given)) {
    const study = { ...given, references: [given.reference ?? -1].flat() };
    return { estimates: readEstimates(study, given.window, notes), outcome: 'the outcome' };
  }
  const { title, sensitivity } = method(given.spec.method);
  const result = sensitivity?.trends && (await run(patchSpec(given.spec, { options: sensitivity.trends })));
  if (!result?.eventStudy) {
    throw new InputError(
      `"${title}" gives no leads and lags with one common reference period. Use an "event-study" or "csdid" analysis.`,
    );
  }
  // The pre-trend test plays no part here, and the covariance is the analytic one whatever the analysis chose.
  for (const warning of result.warnings.filter((text) => !/joint.* test/.test(text))) {
    notes.warn(warning.replace(/ Choose the cluster jackknife\.$/, ''));
  }
  const estimates = readEstimates(result.eventStudy, given.window, notes);
  const binned = (result.tables.event ?? []).filter(
    (row) => row.binned && estimates.periods.includes(Number(row.term)),
  );
  if (binned.length) {
    notes.warn(
      `The binned end periods (${listed(binned.map(({ term }) => term))}) pool several periods, so they are not equally ` +
        'spaced as the bounds assume. Leave them out with the window.',
    );
  }
  const outcome = String(given.spec.columns?.outcome);
  return { estimates, outcome: result.columnLabels[outcome] ?? outcome };
}

function present(
  curve: TrendCurve,
  estimates: DatedEstimates,
  analysis: TrendAnalysis,
  automatic: boolean,
): Presentation {
  const { model, settings } = analysis;
  const bounds = curve.rows.map((row) => row.m as number).sort((a, b) => a - b);
  const shown = curve.breakdown || bounds[bounds.length >> 1];
  const m = typeof shown === 'number' ? shown : bounds[bounds.length - 1];
  const plain = { ...settings, sign: undefined, monotone: undefined };
  const unshaped =
    (settings.sign || settings.monotone) && !['none', 'chained'].includes(settings.restriction)
      ? bounds.map(
          curveRows(new TrendAnalysis(model, automatic ? { ...plain, inference: defaultInference(plain) } : plain)),
        )
      : undefined;
  return {
    headline: describeBreakdown(curve),
    figures: [boundsFigure(curve, { unshaped }), fanFigure(curve, m, trendFans(estimates, settings)(m))],
  };
}

export const honestDid = defineMethod({
  id: 'honest-did',
  version: 1,
  family: 'did',
  title: 'Sensitivity to parallel trends (Rambachan-Roth)',
  summary: 'How far may parallel trends fail before the finding of an event study goes?',
  about: [
    'An event study measures the effect plus any gap in trends between treated and comparison units. This method drops the assumption that the gap is zero and bounds it by M instead: through its bends (smoothness), relative to the largest change or bend before treatment, from each period to the next, in size, or by inequalities of your own. The sign or direction of the bias can be added. Each interval covers the effect for every trend within the bound. The breakdown value is the smallest M whose interval holds the value tested.',
    'The estimates must share one reference period and be equally spaced. They are taken to be normal with the covariance given, so with few clusters the intervals are as optimistic as normal ones. With anticipation, move the reference back and give the anticipation periods no weight in the target.',
    'Intervals need not be nested in M, nor hold the original estimate: under smoothness, M = 0 extends a straight line through the earlier estimates. Later periods enter the conditional test, so a window changes digits. The identified set takes the estimates as exact.',
    'The R package HonestDiD tests a grid of effects around zero and simulates its critical values. Here ends are found by root search and critical values by integration (by seeded draws only beyond three dimensions, with all inequalities tested or inequalities of your own). Ends therefore differ from the package by up to about 0.05 standard errors, and by more where its grid cuts an interval short or its search for the fixed-length interval stops early. An empty identified set is left blank. The restriction called "relative magnitudes" in the 2020 draft is "chained" here; in the published paper it is "relative".',
  ],
  checkedAgainst:
    'Exact values on the VAT and teacher-bargaining event studies of the paper, and HonestDiD 0.2.8 to within its grid. The linear and quadratic programs are tested against the HiGHS solver.',
  citations: [
    {
      key: 'rambachan2023credible',
      authors: ['Rambachan, Ashesh', 'Roth, Jonathan'],
      year: 2023,
      title: 'A More Credible Approach to Parallel Trends',
      journal: 'Review of Economic Studies',
    },
  ],
  roles: {},
  input,
  options,
  tables: {
    sensitivity: {
      title: 'Robust intervals',
      term: 'Bound M',
      hidden: ['m'],
      fields: { m: 'M', idLower: 'Identified from', idUpper: 'Identified to', maxBias: 'Largest bias' },
    },
    effect: { title: 'Under parallel trends', term: 'Effect', terms: { original: 'Original estimate' } },
    event: { title: 'Event study', term: 'Period', fields: { reference: 'Reference' }, secondary: true },
  },
  scalars: {
    breakdown: 'Breakdown value of M',
    prePeriods: 'Periods before the reference',
    postPeriods: 'Periods after the reference',
    inference: 'Interval',
    mPreLower: 'Largest earlier bend, lower limit',
    mPreUpper: 'Largest earlier bend, upper limit',
    maxPreChange: 'Largest earlier change',
  },
  sensitivity: { trends: {} },
  example: {
    title: 'How firm is the effect of a wage subsidy?',
    story:
      'Simulated counties, in which a subsidy raises log employment by 0.04 in its first year and trends are truly parallel. See how the interval widens as larger violations are allowed, and where it first reaches zero.',
    spec: {
      input: {
        spec: {
          method: 'csdid',
          columns: { outcome: 'log_jobs', unit: 'county', time: 'year', cohort: 'first_year', cluster: 'state' },
        },
        window: [-4, 3],
      },
      options: { restriction: 'relative' },
    },
  },
  equivalents,
  exampleData: countySubsidies,
  misfit: needs({ minPeriods: 3, adoption: {} }),

  async run({ input: source, options: given }, context) {
    const { notes } = context;
    const { estimates, outcome } = await loadEstimates(source as unknown as TrendInput, context);
    const settings = settle(given, estimates, sphereDirections(context.random), notes);
    const weights = targetWeights(estimates, given.target);
    if (
      'spec' in (source as object) &&
      weights.some((weight, t) => weight && estimates.periods[estimates.pre + t] < 0)
    ) {
      notes.warn(
        'The target gives weight to periods before treatment starts. To leave them out, choose a period or weights.',
      );
    }
    const model = new TrendModel(estimates, weights);
    const analysis = new TrendAnalysis(model, settings);
    const marks = benchmarks(model, given.level);
    const usualRange = defaultRange(model, settings, marks);
    const steps = isRatioBound(settings) ? 8 : 9;
    const wanted = given.m ?? range(steps + 1).map((step) => (usualRange * step) / steps);
    const bounds = [...new Map(wanted.map((m) => [boundTerm(m), m])).values()];
    const rowAt = curveRows(analysis);
    const rows = bounds.map((m, done) => {
      context.progress('Robust intervals', done / bounds.length);
      return rowAt(m);
    });
    warnOfCurve(analysis, rows, marks, notes);
    notes.convention(describeBound(settings, 'M'));
    notes.convention(
      'Ends come from a root search and critical values from integration; HonestDiD uses a grid and simulation, so its digits differ.',
    );
    const breakdown = given.breakdown
      ? (analysis.breakdown(given.null, Math.max(...bounds) || usualRange) ?? 'none')
      : undefined;
    const curve: TrendCurve = {
      ...marks,
      bound: { restriction: settings.restriction, sign: settings.sign, monotone: settings.monotone },
      outcome,
      target: describeTarget(estimates, given.target),
      level: given.level,
      tested: given.null,
      original: estimateRow('original', model.estimate, model.se, given.level),
      event: eventRows(estimates, given.level),
      rows,
      breakdown,
    };
    return {
      eventStudy: {
        periods: estimates.periods,
        estimates: [...estimates.values],
        covariance: toRows(estimates.covariance).map((row) => [...row]),
        references: [estimates.reference],
      },
      tables: { sensitivity: rows, effect: [curve.original], event: curve.event },
      scalars: { breakdown, prePeriods: model.pre, postPeriods: model.post, inference: settings.inference, ...marks },
      inference: `Rambachan-Roth intervals (${inferenceLabels[settings.inference].toLowerCase()})`,
      present: () => present(curve, estimates, analysis, !given.inference),
    };
  },
});
