import type { RunContext } from '../../../contract/context';
import { InputError } from '../../../contract/errors';
import type { Row } from '../../../contract/result';
import { defineTask } from '../../../contract/task';
import { counted } from '../../../contract/wording';
import { forwardSolve, orderedCholesky } from '../../../numerics/cholesky';
import { copyOf, entry, rowOf, submatrix } from '../../../numerics/matrix';
import { gram } from '../../../numerics/products';
import { dot, gather, mean, range, standardDeviation } from '../../../numerics/vector';
import { placeOfLeast } from '../../factors/factor-number';
import type { AdditiveFit } from './additive';
import { controlRows, fewestUntreated } from './checks';
import { additiveFitOf, gapsOf, type Grid, isTreated, learn, type Learned, type Model } from './model';
import type { Options } from './options';
import { type Design, untreatedCells } from './sample';

export interface Tuning {
  readonly model: Model;
  readonly place: number;
  readonly rows: Row[];
}

const untreatedPeriods = ({ y, starts }: Grid, unit: number): number[] =>
  range(starts[unit]).filter((t) => !Number.isNaN(entry(y, unit, t)));

/** Each error is the residual over one less its leverage, so nothing is refitted. */
function leaveOneOutError(design: Design, learned: Learned | undefined): number {
  if (!learned || learned.outcome === 'runaway') return Infinity;
  const { gaps } = gapsOf(design, learned);
  const treated = range(gaps.rows).filter((unit) => isTreated(design, unit));
  const errors = treated.flatMap((unit) => {
    const periods = untreatedPeriods(design, unit);
    const factor = orderedCholesky(gram(submatrix(learned.basis, periods)));
    return periods.map((t) => {
      const half = forwardSolve(factor, gather(rowOf(learned.basis, t), factor.kept));
      return (entry(gaps, unit, t) / Math.max(1e-12, 1 - dot(half, half))) ** 2;
    });
  });
  return mean(errors);
}

const scoreRank = defineTask<{ design: Design; candidates: Model[] }, number>('generalized-synth/rank', (input) => {
  const { design, candidates } = input;
  const additive = additiveFitOf(design, candidates[0]);
  return (index) => leaveOneOutError(design, learn(additive, design.y.cols, candidates[index]));
});

const RUN = 3;

interface Rolling {
  readonly design: Design;
  readonly candidates: Model[];
  readonly eligible: number[];
  readonly minPrePeriods: number;
}

/** Hides a run of cells, the one before it and all later ones in a tenth of the units, and scores the run. */
const scoreFold = defineTask<Rolling, number[]>('generalized-synth/fold', (input) => (_, random) => {
  const { design, candidates, eligible, minPrePeriods } = input;
  const hidden = { ...design, y: copyOf(design.y) };
  const { cols } = design.y;
  const starts = design.starts.slice();
  const drawn = random.sample(eligible.length, Math.max(1, Math.round(eligible.length / 10)));
  const scored = Array.from(drawn, (place) => eligible[place]).flatMap((unit) => {
    const periods = untreatedPeriods(design, unit);
    const first = minPrePeriods + random.below(periods.length - minPrePeriods - RUN + 1);
    starts[unit] = periods[first - 1];
    hidden.y.data.fill(NaN, unit * cols + starts[unit], (unit + 1) * cols);
    return first > 1 ? periods.slice(first, first + RUN).map((t) => unit * cols + t) : [];
  });
  const additive = additiveFitOf(hidden, candidates[0]);
  let learned: Learned | undefined;
  return candidates.map((model) => {
    learned = learn(additive, cols, model, model.estimator === 'mc' ? learned : undefined);
    if (!learned) return NaN;
    const errors = gather(gapsOf({ ...design, starts }, learned).gaps.data, scored).filter(Number.isFinite);
    return dot(errors, errors) / errors.length;
  });
});

async function rolling(design: Design, candidates: Model[], options: Options, context: RunContext) {
  const { minPrePeriods } = options;
  const eligible = range(design.y.rows).filter((unit) => untreatedCells(design, unit) >= minPrePeriods + RUN);
  const input = { design, candidates, eligible, minPrePeriods };
  const all = await context.map(scoreFold, input, eligible.length && options.folds, { label: 'Cross-validation' });
  const folds = all.filter((fold) => fold.every(Number.isFinite));
  if (folds.length < 2) {
    throw new InputError(
      `Rolling cross-validation needs several units with ${minPrePeriods + RUN} untreated periods ("minPrePeriods" and 3 more). ` +
        'Lower that option, or fix the number of factors or the penalty.',
    );
  }
  if (folds.length < all.length)
    context.notes.warn(`${counted(all.length - folds.length, 'fold')} of cross-validation could not be fitted.`);
  const byCandidate = candidates.map((_, j) => folds.map((fold) => fold[j]));
  const errors = byCandidate.map(mean);
  const spreads = byCandidate.map((values) => standardDeviation(values) / Math.sqrt(folds.length));
  const best = placeOfLeast(errors);
  const place = options.cvRule === 'min' ? best : errors.findIndex((error) => error <= errors[best] + spreads[best]);
  return { errors, spreads, place };
}

async function leaveOneOut(design: Design, candidates: Model[], context: RunContext) {
  const errors = await context.map(scoreRank, { design, candidates }, candidates.length, { label: 'Cross-validation' });
  const place = errors.findLastIndex((error, j) => errors.slice(0, j).every((earlier) => error < 0.999 * earlier));
  return { errors, spreads: [], place };
}

/** From the simplest up. */
function candidatesOf(
  design: Design,
  fit: AdditiveFit,
  base: Model,
  options: Options,
  penaltyMax: number,
  spare: number,
): Model[] {
  if (base.estimator === 'mc') return range(9).map((j) => ({ ...base, penalty: penaltyMax * 10 ** ((-3 * j) / 8) }));
  const own = Number(base.effects !== 'time');
  const treated = range(design.y.rows).filter((unit) => isTreated(design, unit));
  const units = base.estimator === 'gsynth' ? controlRows(design).length : fit.units.length;
  const limits = [fewestUntreated(design, treated) - own - spare, fewestUntreated(design) - own, units - 2];
  return range(Math.max(0, Math.min(options.maxFactors, ...limits)) + 1).map((rank) => ({ ...base, rank }));
}

export async function crossValidate(
  design: Design,
  fit: AdditiveFit,
  { base, penaltyMax }: { base: Model; penaltyMax: number },
  options: Options,
  context: RunContext,
): Promise<Tuning> {
  const completes = base.estimator === 'mc';
  const method = options.cvMethod ?? (base.estimator === 'gsynth' ? 'leaveOneOut' : 'rolling');
  if (method === 'leaveOneOut' && base.estimator !== 'gsynth') {
    throw new InputError('The "cvMethod" "leaveOneOut" needs the estimator "gsynth".', [
      { label: 'Use rolling cross-validation', patch: { options: { cvMethod: 'rolling' } } },
    ]);
  }
  const candidates = candidatesOf(design, fit, base, options, penaltyMax, Number(method === 'leaveOneOut'));
  const { errors, spreads, place } =
    method === 'rolling'
      ? await rolling(design, candidates, options, context)
      : await leaveOneOut(design, candidates, context);
  if (place > 0 && place === candidates.length - 1) {
    context.notes.warn(
      `Cross-validation chose the most complex candidate, so a still richer model may fit better. Try ` +
        (completes ? 'a lower "penalty".' : 'a higher "maxFactors", with a higher "minPrePeriods" if units are short.'),
    );
  }
  context.notes.convention(
    `Standard errors take the ${completes ? 'penalty' : 'number of factors'} as known, not as chosen.`,
  );
  const rows = candidates.map(({ penalty }, j) => ({
    term: String(j),
    penalty: completes ? penalty : undefined,
    mspe: errors[j],
    se: spreads[j],
  }));
  return { model: candidates[place], place, rows };
}
