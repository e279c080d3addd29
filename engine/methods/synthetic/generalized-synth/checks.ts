import { InputError, type Remedy } from '../../../contract/errors';
import { counted, listed, quoted } from '../../../contract/wording';
import { countPresent, extent, range } from '../../../numerics/vector';
import { listedLevels } from '../../../panel/factor';
import type { AdditiveFit } from './additive';
import { isTreated, type Learned } from './model';
import type { Options, Procedure } from './options';
import { type Design, type Sample, treatedCells, untreatedCells } from './sample';

const remedy = (label: string, options: NonNullable<Remedy['patch']['options']>): Remedy => ({
  label,
  patch: { options },
});

/** The rows with a treated cell that counts in the averages. */
export const treatedRows = (design: Design): number[] =>
  range(design.y.rows).filter((i) => treatedCells(design, i) > 0);

export const controlRows = (design: Design): number[] => range(design.y.rows).filter((i) => !isTreated(design, i));

export function requireControls(design: Design, { estimator, minPrePeriods }: Options, rank: number): void {
  const controls = controlRows(design).filter((i) => untreatedCells(design, i) >= minPrePeriods).length;
  if (estimator !== 'gsynth' || controls >= rank + 2) return;
  throw new InputError(
    `The estimator "gsynth" with ${counted(rank, 'factor')} needs at least ${rank + 2} never-treated units with ` +
      `${counted(minPrePeriods, 'period')} ("minPrePeriods"); there ${controls === 1 ? 'is' : 'are'} ${controls}. Use fewer ` +
      'factors, or the estimator "ife", which also learns from units that are not yet treated.',
    [remedy('Use all untreated cells', { estimator: 'ife' })],
  );
}

export function requireTreated({ design: whole }: Sample, design: Design, { minPrePeriods }: Options): void {
  if (treatedRows(design).length > 0) return;
  const treated = treatedRows(whole);
  const most = Math.max(0, extent(treated.map((i) => untreatedCells(whole, i)))[1]);
  if (treated.length === 0) throw new InputError('No treated unit has an outcome in a treated period.');
  if (most >= minPrePeriods) {
    throw new InputError(
      'No treated unit is left: too few untreated units are seen in the treated periods. Add controls, or use fewer factors.',
    );
  }
  throw new InputError(
    `No treated unit is left: of ${counted(treated.length, 'treated unit')}, none has the ${minPrePeriods} untreated periods that ` +
      `"minPrePeriods" asks for, and the most is ${most}. Lower it, or add earlier periods.`,
    most > 0 ? [remedy(`Ask for ${counted(most, 'period')}`, { minPrePeriods: most })] : [],
  );
}

export const fewestUntreated = (design: Design, rows = range(design.y.rows)): number =>
  extent(rows.map((i) => untreatedCells(design, i)))[0];

export function requireCellsForRank({ unit }: Sample, design: Design, { effects }: Options, rank: number): void {
  const needed = rank + Number(effects !== 'time');
  const short = design.codes.filter((_, i) => untreatedCells(design, i) < needed);
  if (short.length === 0) return;
  throw new InputError(
    `With ${counted(rank, 'factor')}, each unit needs ${needed} untreated periods, but ${unit.name} ` +
      `${listedLevels(unit, short)} ${short.length > 1 ? 'have' : 'has'} fewer. ` +
      'Use fewer factors, or raise "minPrePeriods" to drop such units.',
    [remedy('Drop those units', { minPrePeriods: needed })],
  );
}

export function requireIdentified(
  { covariateNames, outcomeName }: Sample,
  fit: AdditiveFit,
  { estimator }: Options,
): void {
  if (fit.spread === 0)
    throw new InputError(`${quoted(outcomeName)} is constant in the untreated cells: there is nothing to fit.`);
  if (!fit.connected) {
    throw new InputError(
      'The untreated units split into groups that share no period, so their effects cannot be joined. Analyse each group on its own.',
    );
  }
  const lost = fit.factor.dropped.map((k) => quoted(covariateNames[k]));
  if (lost.length === 0) return;
  throw new InputError(
    `Among ${estimator === 'gsynth' ? 'never-treated units' : 'untreated cells'}, ${listed(lost, 50)} ` +
      `${lost.length > 1 ? 'are' : 'is'} absorbed by the fixed effects or collinear with other covariates. Unit effects already ` +
      'account for whatever does not change over time, and time effects for whatever all units share. Remove such covariates.',
  );
}

export function requireFinite(learned: Learned, rank: number): void {
  if (learned.outcome !== 'runaway') return;
  throw new InputError(
    `With ${counted(rank, 'factor')} the fit runs away: it improves by filling unobserved cells with ever larger values, so ` +
      'least squares has no usable solution. Use fewer factors, or matrix completion ("mc").',
    [
      remedy(`Use ${counted(rank - 1, 'factor')}`, { factors: rank - 1 }),
      remedy('Use matrix completion', { estimator: 'mc' }),
    ],
  );
}

/** Treated clusters, or treated units where there are no clusters. */
export const treatedGroups = (design: Design): number =>
  new Set(treatedRows(design).map((i) => design.clusters?.[i] ?? i)).size;

export function chooseProcedure(design: Design, { inference, estimator }: Options): Procedure {
  const few = estimator === 'gsynth' && treatedRows(design).length < 40 && !design.clusters;
  const procedure = inference === 'auto' ? (few ? 'parametric' : 'bootstrap') : inference;
  if (procedure === 'parametric' && estimator !== 'gsynth') {
    throw new InputError(`Inference "parametric" needs the estimator "gsynth", not ${quoted(estimator)}.`, [
      remedy('Bootstrap units', { inference: 'bootstrap' }),
    ]);
  }
  if (procedure === 'fermanPinto' && estimator === 'mc') {
    throw new InputError(
      'Inference "fermanPinto" cannot allow for the bias that the penalty of "mc" leaves, so its interval would be far too ' +
        'narrow. Use the estimator "ife" or "gsynth".',
      [remedy('Use factors from all untreated cells', { estimator: 'ife' })],
    );
  }
  if ((procedure === 'parametric' || procedure === 'fermanPinto') && design.clusters) {
    throw new InputError(
      `Inference ${quoted(procedure)} takes units as independent. Remove the cluster, or use "bootstrap".`,
      [remedy('Bootstrap clusters', { inference: 'bootstrap' })],
    );
  }
  if ((procedure === 'bootstrap' || procedure === 'jackknife') && treatedGroups(design) < 2) {
    throw new InputError(
      `The ${procedure} cannot work with one treated ${design.clusters ? 'cluster' : 'unit'}. Without clusters, use inference ` +
        '"parametric" with the estimator "gsynth", or "fermanPinto" with "gsynth" or "ife".',
      design.clusters ? [] : [remedy('Use the parametric bootstrap', { estimator: 'gsynth', inference: 'parametric' })],
    );
  }
  return procedure;
}

export const isBalanced = ({ y }: Design, periods: number): boolean => countPresent(y.data) === y.rows * periods;
