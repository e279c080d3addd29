import { InputError } from '../../../contract/errors';
import type { Notes } from '../../../contract/notes';
import type { Row } from '../../../contract/result';
import { counted, percent } from '../../../contract/wording';
import { fitLinear } from '../../../inference/linear/fit';
import { classicalCovariance } from '../../../inference/linear/variance';
import { estimateRow } from '../../../inference/rows';
import { fitVariance, SizeCorrectedTest } from '../../../inference/size-corrected';
import { twoSidedP } from '../../../numerics/distributions';
import { add } from '../../../numerics/matrix';
import { crossVector } from '../../../numerics/products';
import type { Random } from '../../../numerics/random';
import { dot, gather, mean, orderStatistic, sum, tabulate } from '../../../numerics/vector';
import type { GroupDesign } from './design';
import type { Estimate } from './estimate';

/** What every procedure is asked. */
export interface Question {
  readonly design: GroupDesign;
  readonly fit: Estimate;
  readonly tested: number;
  readonly level: number;
  readonly draws: number;
  readonly streams: (draw: number) => Random;
  readonly notes: Notes;
}

export function resampledRow(term: string, test: SizeCorrectedTest, { fit, tested, level }: Question): Row {
  return { term, estimate: fit.effect, se: test.se(tested), p: test.p(tested), ...test.interval(level) };
}

/** Conley and Taber (2011): each treated group takes a control's unrestricted residual. */
export function conleyTaberRow(
  { design: { controls }, fit, tested, level, draws, notes }: Question,
  random: Random,
): Row {
  const choices = fit.cohorts.flatMap(({ members, loadings, residuals, slopes }) =>
    members.map((j) =>
      tabulate(controls.length, (i) => loadings[j] * (residuals[controls[i]] - fit.effect * slopes[controls[i]])),
    ),
  );
  const listAll = controls.length ** choices.length <= draws;
  const errors = tabulate(listAll ? controls.length ** choices.length : draws, (assignment) => {
    let error = 0;
    for (const choice of choices) {
      error += choice[listAll ? assignment % controls.length : random.below(controls.length)];
      assignment = Math.floor(assignment / controls.length);
    }
    return error;
  }).sort();
  const gap = fit.effect - tested;
  const rarer = Math.min(errors.filter((error) => error >= gap).length, errors.filter((error) => error <= gap).length);
  const tail = (1 - level) / 2;
  const trueSize = (2 * Math.ceil(tail * errors.length - 1e-9)) / (errors.length + 1);
  if (choices.length === 1 && tail * controls.length < 1 - 1e-9) {
    notes.warn(
      `With one treated group and ${controls.length} controls, the Conley-Taber interval spans all the controls' ` +
        `residuals and its true size is ${percent(trueSize)}. Prefer the Ferman-Pinto row.`,
    );
  }
  if (rarer === 0) notes.warn(`The Conley-Taber p-value of 0 means only that it is below 2/${errors.length}.`);
  return {
    term: 'conleyTaber',
    estimate: fit.effect,
    p: Math.min(1, (2 * rarer) / errors.length),
    lower: fit.effect - orderStatistic(errors, 1 - tail),
    upper: fit.effect - orderStatistic(errors, tail),
    draws: errors.length,
    note: rarer === 0 ? `p < 2/${errors.length}` : undefined,
  };
}

function tRow(term: string, estimate: number, se: number, df: number, { level, tested }: Question): Row {
  const statistic = (estimate - tested) / se;
  return { ...estimateRow(term, estimate, se, level, df), ...(se > 0 && { statistic, p: twoSidedP(statistic, df) }) };
}

export const clusterRow = (question: Question): Row =>
  tRow('cluster', question.fit.effect, question.fit.clusteredSe, question.design.unit.count - 1, question);

/** Donald and Lang (2007): the regression on cell means, with errors taken as independent. */
export function donaldLangRow(question: Question): Row {
  const { adjusted, treatment } = question.fit;
  const { rows, cols } = adjusted;
  const codes = (codeOf: (cell: number) => number): Int32Array =>
    new Int32Array(rows * cols).map((_, cell) => codeOf(cell));
  const fit = fitLinear({
    outcome: adjusted.data,
    regressors: [treatment.data],
    factors: [
      { codes: codes((cell) => Math.floor(cell / cols)), count: rows },
      { codes: codes((cell) => cell % cols), count: cols },
    ],
  });
  return tRow(
    'donaldLang',
    fit.coefficients[0],
    Math.sqrt(classicalCovariance(fit).data[0]),
    (rows - 1) * (cols - 1) - 1,
    question,
  );
}

/** Equation (10): noisy groups count for less, on both sides. */
export function reweightedRow({ design, fit, tested, draws, streams }: Question, by: 'sd' | 'variance'): Row {
  const [cohort] = fit.cohorts;
  const { residuals, variances } = fitVariance(fit, cohort, tested);
  const precisions = variances.map((variance) => variance ** (by === 'sd' ? -0.5 : -1));
  const [treatedTotal, controlTotal] = [design.treated, design.controls].map((side) => sum(gather(precisions, side)));
  const loadings = precisions.map(
    (precision, j) => precision / (cohort.loadings[j] > 0 ? treatedTotal : -controlTotal),
  );
  const estimate = tested + dot(loadings, residuals);
  const test = new SizeCorrectedTest({ ...fit, cohorts: [{ ...cohort, loadings }] }, estimate, draws, streams);
  return { term: 'reweighted', estimate, se: test.se(tested), p: test.p(tested) };
}

/** Andrews's (2003) end-of-sample test (11): the treated periods against blocks of as many earlier ones. */
export function endOfSampleRow({ fit, tested, notes }: Question): Row {
  const [{ loadings, start }] = fit.cohorts;
  const gaps = crossVector(add(fit.adjusted, fit.treatment, -tested), loadings);
  const length = gaps.length - start;
  if (start <= length) {
    throw new InputError(
      `The test "endOfSample" needs more periods before treatment than after; there are ${start} and ${length}. ` +
        'Turn it off, or end the sample earlier.',
      [{ label: 'Turn the test off', patch: { options: { endOfSample: false } } }],
    );
  }
  const squaredSum = (from: number, centre: number): number =>
    (sum(gaps.subarray(from, from + length)) - length * centre) ** 2;
  const statistic = squaredSum(start, mean(gaps));
  const left = Math.ceil(length / 2);
  const earlier = sum(gaps.subarray(0, start));
  const blocks = tabulate(start - length + 1, (from) =>
    squaredSum(from, (earlier - sum(gaps.subarray(from, from + left))) / (start - left)),
  );
  if (blocks.length < 20) {
    notes.warn(
      `The end-of-sample test rests on ${counted(blocks.length, 'block')} of earlier periods, so its p-value is coarse; it needs 20 or more.`,
    );
  }
  const p = blocks.filter((block) => block >= statistic).length / blocks.length;
  return { term: 'endOfSample', statistic, p, blocks: blocks.length };
}
