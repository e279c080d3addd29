import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Fit, Row } from '../../../contract/result';
import { counted, quoted, rounded } from '../../../contract/wording';
import { fromColumns, fromRows, type Matrix, rowOf, submatrix, toColumns } from '../../../numerics/matrix';
import { crossVector } from '../../../numerics/products';
import { centred, dot, mean, range, standardDeviation, sum, tabulate } from '../../../numerics/vector';
import type { Frame } from '../../../panel/frame';
import { wide } from '../../../panel/panel-index';
import { placeboPositions, readDonorPanel } from '../design';
import { noteHypothesis, testedRow, warnOfPlacebos } from '../effect-row';
import { gapsOf, lagOneCorrelation, pathRows, rootMeanSquare } from '../gaps';
import { fitTreated, meanOfRows, type Study, type StudyFit, weightRows } from '../treated';
import {
  type CrossFit,
  crossFit,
  relativeEfficiency,
  type Series,
  signFlipP,
  type Span,
  weightsWithout,
} from './cross-fit';
import { tTestFigures } from './figures';
import type { Options } from './options';

/** (21), with each covariate's mean before `start` standardised, and together as heavy as the donors' spread. */
function traitsOf({ panel, units, donors }: Study, start: number, weight: number): Matrix {
  const names = panel.data.names('covariates');
  const spread = toColumns(submatrix(panel.outcome, donors, range(start))).map(centred);
  const variance = sum(spread.map((period) => dot(period, period))) / (donors.length * start - 1);
  return fromColumns(
    names.map((name) => {
      const values = wide(panel, panel.data.numbersIn(name));
      const means = Float64Array.from([units[0], ...donors], (code) => mean(rowOf(values, code).subarray(0, start)));
      const deviation = standardDeviation(means);
      if (deviation <= 1e-13 * rootMeanSquare(means)) {
        throw new InputError(
          `The covariate ${quoted(name)} has the same pre-treatment mean in every unit, so it cannot be matched. Remove it.`,
        );
      }
      return means
        .slice(1)
        .map((value) => ((value - means[0]) / deviation) * Math.sqrt((weight * variance) / names.length));
    }),
  );
}

function seriesOf(study: Study, start: number, { weights, covariateWeight }: Options): Series {
  const { panel, observed, donors } = study;
  const matched = panel.data.has('covariates') && weights === 'sc' && covariateWeight > 0;
  return {
    observed,
    donors: submatrix(panel.outcome, donors),
    start,
    traits: matched ? traitsOf(study, start, covariateWeight) : undefined,
  };
}

function effectWindow({ panel: { time }, start }: Study, { effectFrom, effectTo, folds, target }: Options): Span {
  const first = effectFrom === undefined ? -Infinity : time.resolve(effectFrom, 'effectFrom');
  const last = effectTo === undefined ? Infinity : time.resolve(effectTo, 'effectTo');
  const inside = range(time.count).filter((t) => t >= start && time.values[t] >= first && time.values[t] <= last);
  if (inside.length === 0) {
    throw new InputError(
      `The effect window is empty: no treated period lies between "effectFrom" and "effectTo". Treatment runs from ${time.labels[start]} to ${time.labels.at(-1)}.`,
    );
  }
  if (folds > start)
    throw new InputError(`"folds" is ${folds}, more than the ${start} pre-treatment periods. Use fewer folds.`);
  if (target === 'expected' && folds > inside.length) {
    throw new InputError(
      `The "expected" effect needs a treated period for each of the ${folds} "folds"; there are ${inside.length}. Use fewer folds.`,
    );
  }
  return { from: inside[0], to: inside[0] + inside.length };
}

const gapsUnder = ({ observed, donors, start }: Series, weights: Float64Array): Float64Array =>
  gapsOf(observed, crossVector(donors, weights), start);

function warnAboutFolds(series: Series, window: Span, fit: CrossFit, options: Options, notes: Notes): void {
  const later = window.to - window.from;
  if (later < 10)
    notes.warn(
      `The effect averages ${counted(later, 'period')}; the test has been studied with 10 or more, and may be inaccurate.`,
    );
  if (fit.blockLength < 3)
    notes.warn(
      `Each held-out block has only ${counted(fit.blockLength, 'period')}, so the interval may be inaccurate. Use fewer folds or a longer window.`,
    );
  const size = rootMeanSquare(series.observed);
  const perfect = fit.folds.some(({ weights, block }) =>
    gapsUnder(series, weights).every(
      (gap, t) => t >= series.start || (t >= block.from && t < block.to) || Math.abs(gap) <= 1e-10 * size,
    ),
  );
  if (perfect)
    notes.warn(
      'A fold fits its periods perfectly, so its weights are poorly determined; the most evenly spread ones are used. Narrow the donor pool.',
    );
  const unused = options.target === 'expected' ? later % options.folds : 0;
  if (unused)
    notes.convention(
      `The last ${counted(unused, 'treated period')} of the effect window did not fill a block and went unused.`,
    );
}

function fitStudy(study: Study, options: Options, { notes, brief }: RunContext): StudyFit {
  const { panel, start, observed } = study;
  const { labels } = panel.time;
  const { folds: count, level } = options;
  const window = effectWindow(study, options);
  const series = seriesOf(study, start, options);
  const fit = crossFit(series, window, options);
  const row = (term: string, { estimate, se }: CrossFit, value: number): ReturnType<typeof testedRow> =>
    testedRow(term, estimate, se > 1e-12 * rootMeanSquare(observed) ? se : 0, { level, null: value }, count - 1);
  const effect = row('ATT', fit, options.null);
  if (effect.se === undefined) notes.warn('Every fold gave the same estimate, so there is no standard error.');
  const placebo = placeboPositions(panel.time, options.placeboStarts, { start, before: count }).map((from) =>
    row(
      labels[from],
      crossFit(seriesOf(study, from, options), { from, to: start }, { ...options, target: 'att', varianceRatio: 1 }),
      0,
    ),
  );
  const plain = gapsUnder(
    series,
    weightsWithout({ ...series, traits: undefined }, { from: 0, to: 0 }, fit.folds[0].weights).weights,
  );
  const residualAr1 = lagOneCorrelation(centred(plain.subarray(0, start)));
  warnAboutFolds(series, window, fit, options, notes);
  warnOfPlacebos(placebo, level, notes);
  if (residualAr1 !== undefined && residualAr1 > 0.6) {
    notes.warn(
      'The gaps before treatment are persistent (autocorrelation above 0.6), so the interval may be too short. Keep to 3 folds and check a placebo date.',
    );
  }
  const weights = meanOfRows(fromRows(fit.folds.map((fold) => fold.weights)), range(count));
  const bias = mean(fit.folds.map((fold) => fold.bias));
  const gaps = gapsUnder(series, weights).map((gap) => gap - bias);
  const folds = fit.folds.map(({ block, postGap, bias: own }, k): Row => ({
    term: String(k + 1),
    estimate: postGap - own,
    from: periodCell(labels[block.from]),
    to: periodCell(labels[block.to - 1]),
    postGap,
    bias: own,
  }));
  const efficiencies = tabulate(brief ? 0 : 9, (k) =>
    relativeEfficiency(k + 2, start / (window.to - window.from), level),
  );
  const efficiency = Array.from(efficiencies, (estimate, k) => ({ term: String(k + 2), estimate }));
  const partial = window.from > start || window.to < labels.length;
  return {
    effect,
    gaps,
    tables: {
      folds,
      placebo,
      tests:
        count >= 5 && count <= 20
          ? [{ term: 'signFlip', p: signFlipP(fit, options.null), smallestP: 2 ** (1 - count) }]
          : [],
      efficiency,
      unitWeights: weightRows(study, weights),
      path: pathRows(panel.time, observed, gaps),
    },
    scalars: { blockLength: fit.blockLength, plainEstimate: mean(plain.subarray(window.from, window.to)), residualAr1 },
    inference: `cross-fitted t-test, ${count} folds (${count - 1} df)`,
    when: partial ? `From ${labels[window.from]} to ${labels[window.to - 1]}` : undefined,
    remark:
      effect.p === undefined ? undefined : `p = ${rounded(effect.p)} on ${counted(count - 1, 'degree')} of freedom`,
    figures: () => tTestFigures(study, { fit, effect, gaps, weights, placebo, efficiency }),
  };
}

/** A numeric period stays a number. */
const periodCell = (label: string): number | string => (String(Number(label)) === label ? Number(label) : label);

export function runTTest(data: Frame, options: Options, context: RunContext): Promise<Fit> {
  const { notes } = context;
  const panel = readDonorPanel(data, options, { donors: 1, prePeriods: 2 }, notes);
  if (data.has('covariates') && options.weights === 'did')
    notes.warn('Equal donor weights make no use of the covariates. Remove them, or fit the weights.');
  notes.convention(
    "The estimate is the mean over folds of the later gap less the held-out gap, so it differs from the usual synthetic control's mean gap.",
  );
  noteHypothesis(options, notes);
  return fitTreated(panel, options, context, (study, own) => fitStudy(study, options, own));
}
